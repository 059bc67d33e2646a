cmake_minimum_required(VERSION 3.20)
project(qpforge VERSION 0.2.0 DESCRIPTION "Sparse convex QPs with a known optimum" LANGUAGES C CXX)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" qpforge_is_top_level)
option(QPFORGE_PROGRAM "Build the qpforge command as well as the library" ${qpforge_is_top_level})
option(QPFORGE_INSTALL "Add the rules to install and package" ${qpforge_is_top_level})
option(QPFORGE_TESTS "Build the tests, if Catch2 is found" ${qpforge_is_top_level})
option(QPFORGE_WERROR "Treat warnings as errors" OFF)
option(QPFORGE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(QPFORGE_UNITY "Compile each folder as one unit: faster from scratch, slower after a small change" ON)
if(qpforge_is_top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF) # There are none, and the scan needs a tool that Clang may lack.
if(qpforge_is_top_level)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

include(tools/cmake/dependencies.cmake)
include(tools/cmake/compiler_flags.cmake)
include(tools/cmake/unity.cmake)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.cpp)
file(GLOB_RECURSE program_sources CONFIGURE_DEPENDS src/cli/*.cpp src/formats/*.cpp)
list(REMOVE_ITEM core_sources ${program_sources})

# Compiled once, for the program, the library and the tests.
add_library(qpforge_core OBJECT ${core_sources})
set_target_properties(qpforge_core PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(qpforge_core PUBLIC include src)
target_link_libraries(qpforge_core PUBLIC qpforge_flags qpforge_dependencies)
qpforge_compile_by_folder(qpforge_core)

include(tools/cmake/library.cmake)

if(QPFORGE_PROGRAM)
  include(tools/cmake/program_dependencies.cmake)
  add_executable(qpforge_program ${program_sources})
  set_target_properties(qpforge_program PROPERTIES OUTPUT_NAME qpforge INSTALL_RPATH_USE_LINK_PATH ON)
  target_compile_definitions(qpforge_program PRIVATE QPFORGE_VERSION="${PROJECT_VERSION}")
  target_link_libraries(qpforge_program PRIVATE qpforge_core qpforge_program_dependencies)
  qpforge_compile_by_folder(qpforge_program)
endif()

if(QPFORGE_INSTALL)
  include(tools/cmake/install.cmake)
  include(tools/cmake/package.cmake)
endif()

if(QPFORGE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
