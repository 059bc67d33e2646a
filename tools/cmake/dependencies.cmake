# Everything comes from the system or from CMAKE_PREFIX_PATH: compute nodes cannot download.
set(MPI_CXX_SKIP_MPICXX ON)
set(HDF5_PREFER_PARALLEL ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
# Asked for by version, Eigen 5 refuses 3.4, and Eigen 3.4 refuses a range that reaches 5.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "qpforge needs Eigen 3.4 or later, but ${Eigen3_DIR} has ${Eigen3_VERSION}")
endif()
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_library(XXHASH_LIBRARY xxhash REQUIRED)

add_library(qpforge_dependencies INTERFACE)
target_include_directories(qpforge_dependencies SYSTEM INTERFACE ${RANDOM123_INCLUDE_DIR} ${XXHASH_INCLUDE_DIR})
target_link_libraries(qpforge_dependencies INTERFACE MPI::MPI_CXX HDF5::HDF5 Eigen3::Eigen fmt::fmt
                                                     nlohmann_json::nlohmann_json Threads::Threads Iconv::Iconv
                                                     ${XXHASH_LIBRARY})
