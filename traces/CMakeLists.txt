file(GLOB sources CONFIGURE_DEPENDS src/traces/*.c)
add_library(dcop-traces STATIC ${sources})
target_include_directories(dcop-traces PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/src>)
target_link_libraries(dcop-traces PUBLIC dcop-core)
