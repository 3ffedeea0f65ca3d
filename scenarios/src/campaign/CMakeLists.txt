file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(dcop-campaign STATIC ${sources})
target_link_libraries(dcop-campaign PUBLIC dcop-traces dcop-analysis dcop-generators)
