file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(dcop-conformance STATIC ${sources})
target_include_directories(dcop-conformance PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(dcop-conformance PUBLIC dcop-core)
