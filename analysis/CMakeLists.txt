pkg_check_modules(numerics REQUIRED IMPORTED_TARGET sqlite3>=3.38 gsl)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/analysis/*.c)
add_library(dcop-analysis STATIC ${sources})
target_include_directories(dcop-analysis PUBLIC src)
target_link_libraries(dcop-analysis PUBLIC dcop-core PkgConfig::numerics)
