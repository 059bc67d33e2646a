include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS qpforge_library EXPORT qpforge_targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/qpforge TYPE INCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN build EXCLUDE)
install(FILES README.md TYPE DOC OPTIONAL)
if(QPFORGE_PROGRAM)
  install(TARGETS qpforge_program)
  install(DIRECTORY jobs DESTINATION ${CMAKE_INSTALL_DATADIR}/qpforge USE_SOURCE_PERMISSIONS OPTIONAL)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/qpforge)
configure_file(tools/cmake/qpforge-config.cmake.in qpforge-config.cmake @ONLY)
write_basic_package_version_file(qpforge-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT qpforge_targets NAMESPACE qpforge:: FILE qpforge-targets.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/qpforge-config.cmake ${PROJECT_BINARY_DIR}/qpforge-config-version.cmake
        DESTINATION ${package_folder})
