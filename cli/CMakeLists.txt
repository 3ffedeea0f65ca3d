file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_executable(dcopnet ${sources})
target_include_directories(dcopnet PRIVATE .)
target_link_libraries(dcopnet PRIVATE dcop-campaign ${CMAKE_DL_LIBS})
# Plugins find the functions of dcop/agent.h in the program itself.
set_target_properties(dcopnet PROPERTIES ENABLE_EXPORTS ON)
