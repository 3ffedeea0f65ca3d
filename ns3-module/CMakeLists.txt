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

add_executable(dcopnet-ns3 program/main.cc)
target_link_libraries(dcopnet-ns3 PRIVATE dcop-ns3)

include(CTest)
if(BUILD_TESTING)
  foreach(name dcop-replay-example dcop-live-example)
    add_executable(${name} examples/${name}.cc)
    target_link_libraries(${name} PRIVATE dcop-ns3)
  endforeach()

  add_executable(ns3-module-tests test/dcop-test-suite.cc)
  target_link_libraries(ns3-module-tests PRIVATE dcop-ns3)
  add_test(NAME ns3-module COMMAND ns3-module-tests --suite=dcop --verbose
           --tempdir=${CMAKE_CURRENT_BINARY_DIR})
endif()
