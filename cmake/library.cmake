# libdcopnet.so: the solver core, the trace files, the bounds and the layout's picture, behind the
# headers of solver-core/include/.
add_library(dcopnet-library SHARED $<TARGET_OBJECTS:dcop-core> $<TARGET_OBJECTS:dcop-traces>
            $<TARGET_OBJECTS:dcop-bounds> analysis/src/pictures/public.c)
# Of the analysis, the linker takes only what the picture needs.
target_link_libraries(dcopnet-library PRIVATE $<TARGET_FILE:dcop-analysis>
                      $<TARGET_PROPERTY:dcop-core,INTERFACE_LINK_LIBRARIES> ${GLPK_LIBRARY})
target_link_options(dcopnet-library PRIVATE $<$<NOT:$<BOOL:${DCOP_SANITIZE}>>:LINKER:--no-undefined>)
target_include_directories(dcopnet-library PRIVATE
                           $<TARGET_PROPERTY:dcop-analysis,INTERFACE_INCLUDE_DIRECTORIES>)
target_include_directories(dcopnet-library INTERFACE ${PROJECT_SOURCE_DIR}/solver-core/include)
add_dependencies(dcopnet-library dcop-core dcop-traces dcop-bounds dcop-analysis)
set_target_properties(dcopnet-library PROPERTIES
  OUTPUT_NAME dcopnet LINKER_LANGUAGE C SOVERSION 1
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
