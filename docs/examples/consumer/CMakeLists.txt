cmake_minimum_required(VERSION 3.20)
project(consumer LANGUAGES CXX)

find_package(qpforge REQUIRED)

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE qpforge::qpforge)

if(qpforge_HAS_MPI)
  add_executable(distributed distributed.cpp)
  target_link_libraries(distributed PRIVATE qpforge::qpforge)
endif()
