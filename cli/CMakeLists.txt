find_package(CLI11 2 CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
wcl_add_executable(wcl ${sources})
wcl_precompile(wcl)
target_link_libraries(wcl PRIVATE CLI11::CLI11)
