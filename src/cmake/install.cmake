# What `cmake --install` puts where, and the Debian package that `cpack` makes of it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(ringwalk_program PROPERTIES INSTALL_RPATH $ORIGIN/${bin_to_lib})
set_target_properties(ringwalk ringwalk_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS ringwalk_program)
install(TARGETS ringwalk EXPORT ringwalk_targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

set(public_headers error.hpp generator.hpp grid.hpp options.hpp sink.hpp spectrum.hpp)
list(TRANSFORM public_headers PREPEND src/ringwalk/)
install(FILES ${public_headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ringwalk)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/ringwalk)
write_basic_package_version_file(ringwalk-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT ringwalk_targets NAMESPACE ringwalk:: FILE ringwalk-targets.cmake DESTINATION ${package_dir})
install(FILES src/cmake/ringwalk-config.cmake ${PROJECT_BINARY_DIR}/ringwalk-config-version.cmake
        DESTINATION ${package_dir})

install(DIRECTORY config jobs DESTINATION ${CMAKE_INSTALL_DATADIR}/ringwalk USE_SOURCE_PERMISSIONS)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ringwalk maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libopenmpi-dev, cmake")
include(CPack)
