# What `cmake --install` and CPack ship. ns3-module/ adds its own program and package.
install(TARGETS dcopnet dcopnet-library)
install(DIRECTORY solver-core/include/dcop TYPE INCLUDE)

set(data_dir ${CMAKE_INSTALL_DATADIR}/dcopnet)
install(DIRECTORY scenarios DESTINATION ${data_dir} USE_SOURCE_PERMISSIONS
        PATTERN campaign EXCLUDE PATTERN conformance EXCLUDE PATTERN generators EXCLUDE)
install(DIRECTORY solver-core/examples traces/examples analysis/examples python/examples
        DESTINATION ${data_dir} USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ns3-module/examples/ DESTINATION ${data_dir}/examples/ns3)
install(FILES README.md CHANGELOG.md LICENSE CITATION.cff TYPE DOC)
install(FILES traces/FORMAT.md DESTINATION ${CMAKE_INSTALL_DOCDIR}/traces)
install(DIRECTORY docs TYPE DOC)
install(FILES cli/share/dcopnet.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES cli/share/completion.bash RENAME dcopnet
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# Both descriptions find the rest from where they lie, so the installation can be moved.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/dcopnet)
configure_package_config_file(cmake/dcopnet-config.cmake.in dcopnet-config.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(dcopnet-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/dcopnet-config.cmake
              ${PROJECT_BINARY_DIR}/dcopnet-config-version.cmake DESTINATION ${package_dir})
file(RELATIVE_PATH libdir_to_headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/dcopnet.pc.in dcopnet.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/dcopnet.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The dcopnet developers")
set(CPACK_PACKAGE_DESCRIPTION "A DCOP solver whose agents' messages are timed over 802.11 in ns-3.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The SQL uses ->>, which the scan of symbols cannot see.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot, libsqlite3-0 (>= 3.38)")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS toulbar2)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libexpat1-dev, libicu-dev, libjansson-dev, liblzma-dev, libns3-dev, libsodium-dev, libuv1-dev, libyaml-dev, zlib1g-dev")
string(APPEND CPACK_DEBIAN_PACKAGE_SUGGESTS ", python3, libpython3-dev, python3-cloudpickle, python3-networkx, python3-numpy, python3-pandas")
include(CPack)
