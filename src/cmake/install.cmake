# What `cmake --install` puts where, and the Debian package that `cpack` makes of it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(ringwalk_program PROPERTIES INSTALL_RPATH $ORIGIN/${bin_to_lib})
set_target_properties(ringwalk ringwalk_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS ringwalk_program)
install(TARGETS ringwalk EXPORT ringwalk_targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

install(DIRECTORY src/include/ringwalk DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES src/c/ringwalk.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

# The paths in a pkg-config file start from the file itself, so that a prefix can be moved.
function(ringwalk_pkg_config pc_name pc_library pc_subfolder)
  file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
  file(RELATIVE_PATH prefix_to_lib ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
  file(RELATIVE_PATH prefix_to_include ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(src/cmake/ringwalk.pc.in ${pc_name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${pc_name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()
ringwalk_pkg_config(ringwalk ringwalk "")

if(TARGET ringwalk_fortran)
  # Not in include/ itself, which pkg-config would drop for /usr, and where Fortran does not look.
  set(module_dir ${CMAKE_INSTALL_INCLUDEDIR}/ringwalk/fortran)
  set_target_properties(ringwalk_fortran PROPERTIES INSTALL_RPATH $ORIGIN)
  install(TARGETS ringwalk_fortran EXPORT ringwalk_targets INCLUDES DESTINATION ${module_dir})
  install(DIRECTORY $<TARGET_PROPERTY:ringwalk_fortran,Fortran_MODULE_DIRECTORY>/ DESTINATION ${module_dir})
  ringwalk_pkg_config(ringwalk-fortran ringwalk_fortran /ringwalk/fortran)
endif()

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
