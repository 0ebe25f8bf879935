file(GLOB bench_sources CONFIGURE_DEPENDS *.cpp)
wcl_add_executable(wcl-bench ${bench_sources})
target_link_libraries(wcl-bench PRIVATE benchmark::benchmark)
# Callgrind finds this function by name, in a stripped program too.
target_link_options(wcl-bench PRIVATE LINKER:--export-dynamic-symbol=wcl_bench_counted)
add_dependencies(wcl-bench wcl)

add_executable(reprint EXCLUDE_FROM_ALL yardstick/reprint.cpp)
wcl_set_options(reprint)
target_link_libraries(reprint PRIVATE wcl_headers wcl_executable_dependencies)
