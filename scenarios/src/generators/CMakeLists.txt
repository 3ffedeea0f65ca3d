pkg_check_modules(gsl REQUIRED IMPORTED_TARGET gsl)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(dcop-generators STATIC ${sources})
target_include_directories(dcop-generators PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(dcop-generators PUBLIC dcop-core PRIVATE PkgConfig::gsl)
