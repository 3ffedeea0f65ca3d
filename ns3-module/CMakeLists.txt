include(ns3-targets.cmake)

file(GLOB sources CONFIGURE_DEPENDS model/*.cc helper/*.cc)
add_library(dcop-ns3 STATIC ${sources})
target_include_directories(dcop-ns3 PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/model>
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/helper>)
target_link_libraries(dcop-ns3 PUBLIC dcop-core dcop::ns3-libraries)

add_executable(dcopnet-ns3 program/main.cc)
target_link_libraries(dcopnet-ns3 PRIVATE dcop-ns3)
