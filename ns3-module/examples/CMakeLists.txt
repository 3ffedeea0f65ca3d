# A project of your own that uses the module. After `cmake --install build --prefix PREFIX`:
#
#     cmake -S ns3-module/examples -B my-build -DCMAKE_PREFIX_PATH=PREFIX
#     cmake --build my-build
cmake_minimum_required(VERSION 3.25)
project(my-simulation LANGUAGES C CXX)

find_package(ns3 3.37 REQUIRED) # on Debian, this needs the package ns3 as well as libns3-dev
find_package(dcop-ns3 REQUIRED)

foreach(name dcop-replay-example dcop-live-example)
  add_executable(${name} ${name}.cc)
  target_link_libraries(${name} PRIVATE dcop::ns3 ns3::libcore)
endforeach()
