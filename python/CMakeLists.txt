# The package is plain Python, so there is nothing to build. A link makes it importable from
# build/python, where it finds the library and the programs of this build.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/dcopnet ${PROJECT_BINARY_DIR}/python/dcopnet SYMBOLIC)
# The tutorial finds its example beside the programs, in a build as in an installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/dcopnet)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/examples ${PROJECT_BINARY_DIR}/share/dcopnet/examples SYMBOLIC)
install(DIRECTORY dcopnet DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)
