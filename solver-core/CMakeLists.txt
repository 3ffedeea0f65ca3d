file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
add_library(dcop-core STATIC ${sources})
# include/ is the public interface. The headers in src/ are for the project's own folders.
target_include_directories(dcop-core PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/src>)
target_link_libraries(dcop-core PUBLIC PkgConfig::parsers Threads::Threads ${CMAKE_DL_LIBS} m)
