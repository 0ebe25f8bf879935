find_path(WCL_INCLUDE_CLI11 CLI/CLI.hpp REQUIRED)
mark_as_advanced(WCL_INCLUDE_CLI11)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
wcl_add_executable(wcl ${sources})
target_include_directories(wcl SYSTEM PRIVATE ${WCL_INCLUDE_CLI11})
