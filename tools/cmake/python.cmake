# The compiled part of the Python package: the module qpforge._core, and the command beside it.
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(qpforge_python NB_SUPPRESS_WARNINGS NB_DOMAIN qpforge ${python_sources})
set_target_properties(qpforge_python PROPERTIES OUTPUT_NAME _core INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_definitions(qpforge_python PRIVATE QPFORGE_VERSION="${PROJECT_VERSION}")
target_link_libraries(qpforge_python PRIVATE qpforge_core)
qpforge_compile_by_folder(qpforge_python)

# Nothing else is exported, so no other module's copy of Eigen, fmt or HDF5 can stand in for ours, or ours for theirs.
file(CONFIGURE OUTPUT python_exports.map CONTENT "{ global: PyInit__core; local: *; };\n")
target_link_options(qpforge_python PRIVATE LINKER:--version-script=${PROJECT_BINARY_DIR}/python_exports.map)

install(TARGETS qpforge_python LIBRARY DESTINATION qpforge COMPONENT python EXCLUDE_FROM_ALL)
if(QPFORGE_PROGRAM)
  install(TARGETS qpforge_program RUNTIME DESTINATION qpforge_command COMPONENT python EXCLUDE_FROM_ALL)
endif()
