# libdcopnet.so: the solver core, the trace files and the bounds, behind the headers of
# solver-core/include/.
add_library(dcopnet-library SHARED $<TARGET_OBJECTS:dcop-core> $<TARGET_OBJECTS:dcop-traces>
            $<TARGET_OBJECTS:dcop-bounds>)
target_link_libraries(dcopnet-library PRIVATE $<TARGET_PROPERTY:dcop-core,INTERFACE_LINK_LIBRARIES>
                      ${GLPK_LIBRARY})
target_include_directories(dcopnet-library INTERFACE ${PROJECT_SOURCE_DIR}/solver-core/include)
add_dependencies(dcopnet-library dcop-core dcop-traces dcop-bounds)
set_target_properties(dcopnet-library PROPERTIES
  OUTPUT_NAME dcopnet LINKER_LANGUAGE C SOVERSION 1
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
