include(ns3-libraries.cmake)

# The public headers are included as ns-3's own are: "ns3/dcop-helper.h".
set(public_headers helper/dcop-helper.h model/dcop-application.h)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/include/ns3)
foreach(header ${public_headers})
  get_filename_component(name ${header} NAME)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${header}
       ${CMAKE_CURRENT_BINARY_DIR}/include/ns3/${name} SYMBOLIC)
endforeach()

file(GLOB sources CONFIGURE_DEPENDS model/*.cc helper/*.cc)
add_library(dcop-ns3 STATIC ${sources})
target_include_directories(dcop-ns3 PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/model>
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/helper>)
target_link_libraries(dcop-ns3 PUBLIC dcop-traces dcop::ns3-libraries)
target_compile_features(dcop-ns3 PUBLIC cxx_std_17)
set_target_properties(dcop-ns3 PROPERTIES EXPORT_NAME ns3)

add_executable(dcopnet-ns3 program/main.cc)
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
  add_library(dcop-ns3-examples OBJECT examples/dcop-replay-example.cc
              examples/dcop-live-example.cc)
  target_link_libraries(dcop-ns3-examples PRIVATE dcop-ns3)

  add_executable(ns3-module-tests test/dcop-test-suite.cc)
  target_link_libraries(ns3-module-tests PRIVATE dcop-ns3)
  add_test(NAME ns3-module COMMAND ns3-module-tests --suite=dcop --verbose
           --tempdir=${CMAKE_CURRENT_BINARY_DIR})
endif()
