include(CMakePackageConfigHelpers)
set(zonoloc_package_dir "${CMAKE_INSTALL_DATADIR}/cmake/zonoloc")

write_basic_package_version_file("${PROJECT_BINARY_DIR}/zonolocConfigVersion.cmake"
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
configure_file(cmake/zonolocConfig.cmake.in zonolocConfig.cmake @ONLY)
install(DIRECTORY include/zonoloc DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(TARGETS zonoloc EXPORT zonolocTargets)
install(EXPORT zonolocTargets NAMESPACE zonoloc:: DESTINATION "${zonoloc_package_dir}")
install(FILES cmake/ZonolocDependencies.cmake cmake/FindGLPK.cmake "${PROJECT_BINARY_DIR}/zonolocConfig.cmake"
  "${PROJECT_BINARY_DIR}/zonolocConfigVersion.cmake" DESTINATION "${zonoloc_package_dir}")
