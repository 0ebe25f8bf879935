file(GLOB bench_sources CONFIGURE_DEPENDS *.cpp)
wcl_add_executable(wcl-bench ${bench_sources})
wcl_precompile(wcl-bench)
target_link_libraries(wcl-bench PRIVATE benchmark::benchmark)

# The yardstick uses the same documents. Here each becomes a string in documents.h.
file(GLOB documents CONFIGURE_DEPENDS documents/*.wcl)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${documents})
set(strings "")
foreach(path IN LISTS documents)
  get_filename_component(name ${path} NAME_WE)
  string(MAKE_C_IDENTIFIER ${name} name)
  file(READ ${path} text)
  string(APPEND strings "inline constexpr const char* ${name} = R\"wcl(${text})wcl\";\n")
endforeach()
file(CONFIGURE OUTPUT documents.h CONTENT "#pragma once\nnamespace wcl::bench::documents {\n@strings@}\n" @ONLY)
target_include_directories(wcl-bench SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

# Callgrind finds this function by name, in a stripped program too.
target_link_options(wcl-bench PRIVATE LINKER:--export-dynamic-symbol=wcl_bench_counted)
add_dependencies(wcl-bench wcl)

add_executable(reprint EXCLUDE_FROM_ALL yardstick/reprint.cpp)
wcl_set_options(reprint)
target_link_libraries(reprint PRIVATE wcl_headers wcl_executable_dependencies)
