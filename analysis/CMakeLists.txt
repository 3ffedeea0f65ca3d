pkg_check_modules(numerics REQUIRED IMPORTED_TARGET sqlite3>=3.38 gsl)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/analysis/*.c)
add_library(dcop-analysis STATIC ${sources})
target_include_directories(dcop-analysis PUBLIC src)
target_link_libraries(dcop-analysis PUBLIC dcop-core PkgConfig::numerics)

include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
foreach(folder migrations queries)
  file(GLOB texts CONFIGURE_DEPENDS ${folder}/*)
  embed_texts(dcop-analysis dcop_${folder} ${texts})
endforeach()
file(GLOB texts CONFIGURE_DEPENDS report/*)
embed_texts(dcop-analysis dcop_report_files ${texts})
