# Builds the module against an installed ns-3, with the program dcopnet-ns3 and the tests.
set(CMAKE_CXX_STANDARD ${dcop_cxx_standard})
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

# The headers are included as ns-3's own are: "ns3/dcop-helper.h".
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/include/ns3)
foreach(header ${public_headers} ${private_headers})
  get_filename_component(name ${header} NAME)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${header}
       ${CMAKE_CURRENT_BINARY_DIR}/include/ns3/${name} SYMBOLIC)
endforeach()

# Most of the time of the compiler and of the linter goes into ns-3's headers. So they
# read each part of the library as one file, in which each log component needs a name of its own.
foreach(part application profile speed_up)
  set(text "")
  foreach(source ${${part}_sources})
    get_filename_component(name ${source} NAME_WE)
    string(MAKE_C_IDENTIFIER ${name} name)
    string(APPEND text "#undef g_log\n#define g_log ${name}_log\n"
                       "#include \"${source}\" // NOLINT(*-include)\n")
  endforeach()
  file(CONFIGURE OUTPUT joined/${part}.cc CONTENT "${text}" @ONLY)
  list(APPEND joined_sources ${CMAKE_CURRENT_BINARY_DIR}/joined/${part}.cc)
endforeach()

add_library(dcop-ns3 STATIC ${joined_sources})
target_include_directories(dcop-ns3 PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>)
target_compile_definitions(dcop-ns3 PUBLIC $<BUILD_INTERFACE:DCOP_NS3_MINOR=${dcop_ns3_minor}>)
# ns-3's log and assertion macros do nothing without these. Its own build sets them by its profile.
set(diagnostics NS3_LOG_ENABLE NS3_ASSERT_ENABLE)
target_compile_definitions(dcop-ns3 PRIVATE ${diagnostics})
target_link_libraries(dcop-ns3 PUBLIC dcop-traces dcop::ns3-libraries)
target_compile_features(dcop-ns3 PUBLIC cxx_std_${dcop_cxx_standard})
set_target_properties(dcop-ns3 PROPERTIES EXPORT_NAME ns3)

if(NOT dcop_accelerated)
  set_source_files_properties(${PROJECT_SOURCE_DIR}/solver-core/src/network/radio.c
    TARGET_DIRECTORY dcop-core PROPERTIES COMPILE_DEFINITIONS DCOP_NO_ACCELERATED_CHANNEL)
endif()

add_executable(dcopnet-ns3 program/main.cc program/memory.cc)
target_link_libraries(dcopnet-ns3 PRIVATE dcop-ns3)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/dcop-ns3)
install(TARGETS dcopnet-ns3)
install(TARGETS dcop-ns3 dcop-traces dcop-core EXPORT dcop-ns3-targets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT dcop-ns3-targets NAMESPACE dcop:: DESTINATION ${package_dir})
install(FILES dcop-ns3-config.cmake ns3-libraries.cmake DESTINATION ${package_dir})
install(FILES ${public_headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3)
install(DIRECTORY ../solver-core/include/dcop TYPE INCLUDE)

include(CTest)
if(BUILD_TESTING)
  # For the warnings and the linter. tests/cli/ns3-package.sh links and runs them as a user would.
  file(GLOB examples CONFIGURE_DEPENDS examples/*.cc)
  add_library(dcop-ns3-examples OBJECT ${examples})
  target_link_libraries(dcop-ns3-examples PRIVATE dcop-ns3)

  configure_file(.clang-tidy .clang-tidy COPYONLY)

  add_executable(ns3-module-tests test/main.cc test/dcop-radio-test-suite.cc
                 test/dcop-install-test-suite.cc)
  target_link_libraries(ns3-module-tests PRIVATE dcop-ns3)
  # Optimising ns-3's templates would take longer than these run.
  target_compile_options(dcop-ns3-examples PRIVATE -O0)
  target_compile_options(ns3-module-tests PRIVATE -O0)
  foreach(suite dcop dcop-install)
    add_test(NAME ns3-module/${suite} COMMAND ns3-module-tests --suite=${suite} --verbose
             --tempdir=${CMAKE_CURRENT_BINARY_DIR}/${suite})
  endforeach()
endif()
