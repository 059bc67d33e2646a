# The library is shared, so that a consumer needs only Eigen and perhaps MPI, and none of our other dependencies or compiler flags.
add_library(qpforge_library SHARED)
add_library(qpforge::qpforge ALIAS qpforge_library)
set_target_properties(qpforge_library PROPERTIES
  OUTPUT_NAME qpforge
  EXPORT_NAME qpforge
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  INSTALL_RPATH_USE_LINK_PATH ON) # On a cluster, HDF5 and MPI are rarely on the loader's path.
target_compile_features(qpforge_library INTERFACE cxx_std_20)
target_include_directories(qpforge_library SYSTEM INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(qpforge_library PUBLIC Eigen3::Eigen PRIVATE qpforge_core)
set(qpforge_HAS_MPI ${QPFORGE_MPI} CACHE INTERNAL "For a parent project, as find_package(qpforge) sets it")
if(QPFORGE_MPI)
  target_link_libraries(qpforge_library PUBLIC MPI::MPI_CXX)
else()
  target_compile_definitions(qpforge_library INTERFACE QPFORGE_NO_MPI)
endif()

# The library must call its own copies of inline functions: the consumer's may be built with -march or -ffast-math.
include(CheckLinkerFlag)
check_linker_flag(CXX LINKER:-Bsymbolic-functions QPFORGE_LINKER_BINDS_LOCALLY)
if(QPFORGE_LINKER_BINDS_LOCALLY)
  target_link_options(qpforge_library PRIVATE LINKER:-Bsymbolic-functions)
endif()
