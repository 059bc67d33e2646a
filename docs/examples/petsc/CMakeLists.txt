cmake_minimum_required(VERSION 3.20)
project(tao_solve LANGUAGES C CXX) # The search for HDF5 needs C.

find_package(qpforge REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18)
# PETSc's header for HDF5 includes hdf5.h, which its pkg-config file may not lead to.
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)

add_executable(tao_solve main.cpp from_file.cpp from_generator.cpp solve.cpp constraints.cpp answer.cpp)
target_link_libraries(tao_solve PRIVATE qpforge::qpforge PkgConfig::PETSC HDF5::HDF5)
