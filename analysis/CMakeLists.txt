pkg_check_modules(numerics REQUIRED IMPORTED_TARGET sqlite3>=3.38 gsl)
find_library(GLPK_LIBRARY glpk REQUIRED)

# The bounds are also part of libdcopnet.so, and pictures/public.c of that alone.
file(GLOB bound_sources CONFIGURE_DEPENDS src/bound/*.c)
add_library(dcop-bounds STATIC ${bound_sources})
target_include_directories(dcop-bounds PUBLIC src)
target_link_libraries(dcop-bounds PUBLIC dcop-core ${GLPK_LIBRARY})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
list(REMOVE_ITEM sources ${bound_sources} ${CMAKE_CURRENT_SOURCE_DIR}/src/pictures/public.c)
add_library(dcop-analysis STATIC ${sources})
target_link_libraries(dcop-analysis PUBLIC dcop-bounds PkgConfig::numerics)

include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
foreach(folder migrations queries)
  file(GLOB texts CONFIGURE_DEPENDS ${folder}/*)
  embed_texts(dcop-analysis dcop_${folder} ${texts})
endforeach()
foreach(name views selection_views)
  embed_texts(dcop-analysis dcop_${name} ${CMAKE_CURRENT_SOURCE_DIR}/${name}.sql)
endforeach()
file(GLOB texts CONFIGURE_DEPENDS report/*)
embed_texts(dcop-analysis dcop_report_files ${texts})
