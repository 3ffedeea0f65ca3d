# A project of your own that uses the module. After `cmake --install build --prefix PREFIX`:
#
#     cmake -S ns3-module/examples -B my-build -DCMAKE_PREFIX_PATH=PREFIX
#     cmake --build my-build
cmake_minimum_required(VERSION 3.25)
set(examples dcop-replay-example dcop-live-example dcop-two-cells-example)

if(COMMAND build_lib_example) # in a source tree of ns-3
  foreach(name ${examples})
    build_lib_example(NAME ${name} SOURCE_FILES ${name}.cc
                      LIBRARIES_TO_LINK ${libdcop} ${libflow-monitor} ${libpoint-to-point})
  endforeach()
  return()
endif()

project(my-simulation LANGUAGES C CXX)
find_package(ns3 REQUIRED) # on Debian, this needs the package ns3 as well as libns3-dev
find_package(dcop-ns3 REQUIRED)

foreach(name ${examples})
  add_executable(${name} ${name}.cc)
  target_link_libraries(${name} PRIVATE dcop::ns3 ${DCOP_NS3_TARGET_PREFIX}flow-monitor
                        ${DCOP_NS3_TARGET_PREFIX}point-to-point)
endforeach()
