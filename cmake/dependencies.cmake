# Three interfaces to the libraries that wcl uses:
#   wcl_headers                  what a source file needs in order to compile
#   wcl_executable_dependencies  archives where there are any, since each shared library costs start-up time
#   wcl_shared_dependencies      for libwcl.so, which cannot take archives that are not position-independent
# fmt is in neither link list: runtime/fault/fault.cpp holds its code.
set(wcl_install_hint "The packages that wcl needs are listed in scripts/packages.txt.")

add_library(wcl_headers INTERFACE)
target_compile_features(wcl_headers INTERFACE cxx_std_20)
target_include_directories(wcl_headers INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/vm/include)

foreach(header absl/hash/hash.h boost/container/small_vector.hpp fmt/core.h re2/re2.h sha2.h simdjson.h
               utf8proc.h yaml.h)
  string(MAKE_C_IDENTIFIER "WCL_INCLUDE_${header}" folder)
  find_path(${folder} ${header})
  mark_as_advanced(${folder})
  if(NOT ${folder})
    message(FATAL_ERROR "Cannot find <${header}>. ${wcl_install_hint}")
  endif()
  target_include_directories(wcl_headers SYSTEM INTERFACE ${${folder}})
endforeach()

# wcl_find_library(LIST NAME...) appends to LIST the first of the names that exists.
function(wcl_find_library list)
  string(MAKE_C_IDENTIFIER "WCL_LIBRARY_${ARGV1}" path)
  find_library(${path} NAMES ${ARGN})
  mark_as_advanced(${path})
  if(NOT ${path})
    message(FATAL_ERROR "Cannot find the library ${ARGV1}. ${wcl_install_hint}")
  endif()
  set(${list} ${${list}} ${${path}} PARENT_SCOPE)
endfunction()

# In link order: each comes before those that it calls.
set(WCL_DEPENDENCY_NAMES
    re2 utf8proc md yaml absl_raw_hash_set absl_hash absl_city absl_low_level_hash absl_strings
    absl_strings_internal absl_int128 absl_throw_delegate absl_raw_logging_internal)
set(WCL_STATIC_DEPENDENCIES "")
set(WCL_SHARED_DEPENDENCIES "")
foreach(name IN LISTS WCL_DEPENDENCY_NAMES)
  wcl_find_library(WCL_STATIC_DEPENDENCIES lib${name}.a ${name})
  wcl_find_library(WCL_SHARED_DEPENDENCIES ${name})
endforeach()
wcl_find_library(WCL_STATIC_DEPENDENCIES simdjson)
wcl_find_library(WCL_SHARED_DEPENDENCIES simdjson)

# The parser's layout depends on this definition, and the library is built with it.
target_compile_definitions(wcl_headers INTERFACE SIMDJSON_THREADS_ENABLED=1)

find_package(Threads REQUIRED)
add_library(wcl_executable_dependencies INTERFACE)
target_link_libraries(wcl_executable_dependencies INTERFACE ${WCL_STATIC_DEPENDENCIES} Threads::Threads)
add_library(wcl_shared_dependencies INTERFACE)
target_link_libraries(wcl_shared_dependencies INTERFACE ${WCL_SHARED_DEPENDENCIES} Threads::Threads)
foreach(interface wcl_executable_dependencies wcl_shared_dependencies)
  target_link_options(${interface} INTERFACE LINKER:--as-needed LINKER:--gc-sections)
endforeach()
