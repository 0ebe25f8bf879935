# Three interfaces to the libraries that wcl uses:
#   wcl_headers                  what a source file needs in order to compile
#   wcl_executable_dependencies  archives where there are any, since each shared library costs start-up time
#   wcl_shared_dependencies      for libwcl.so, which cannot take archives that are not position-independent
set(wcl_install_hint "The packages that wcl needs are listed in scripts/packages.txt.")

# The pkg-config modules, each with the oldest version that will do.
set(wcl_modules re2 "absl_hash >= 20220623" absl_flat_hash_map absl_strings "simdjson >= 3" "fmt >= 9" libmd
                libutf8proc yaml-0.1)

# wcl_ask_pkg_config(RESULT OPTION...) sets RESULT to the list of words that pkg-config prints for the modules.
# FindPkgConfig would ask a dozen questions, and each takes seconds where RE2 depends on Abseil.
function(wcl_ask_pkg_config result)
  list(TRANSFORM CMAKE_PREFIX_PATH APPEND /lib/pkgconfig OUTPUT_VARIABLE folders)
  list(APPEND folders $ENV{PKG_CONFIG_PATH})
  cmake_path(CONVERT "${folders}" TO_NATIVE_PATH_LIST folders)
  execute_process(
    COMMAND ${CMAKE_COMMAND} -E env "PKG_CONFIG_PATH=${folders}" ${PKG_CONFIG_EXECUTABLE} --print-errors
            --short-errors ${ARGN} ${wcl_modules}
    OUTPUT_VARIABLE words ERROR_VARIABLE problems RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR "${problems}${wcl_install_hint}")
  endif()
  separate_arguments(words UNIX_COMMAND "${words}")
  set(${result} ${words} PARENT_SCOPE)
endfunction()

# wcl_words_after(RESULT PREFIX WORD...) sets RESULT to the words that have the prefix, without it. Of repeated
# words the last stays, so that each library still comes before those that it calls.
function(wcl_words_after result prefix)
  list(FILTER ARGN INCLUDE REGEX "^${prefix}")
  list(TRANSFORM ARGN REPLACE "^${prefix}(.*)" "\\1")
  list(REVERSE ARGN)
  list(REMOVE_DUPLICATES ARGN)
  list(REVERSE ARGN)
  set(${result} ${ARGN} PARENT_SCOPE)
endfunction()

# wcl_find_optional(OPTION PACKAGE) finds the package that an option needs. If the option is AUTO and the
# package is missing, the option is turned off for this configuration.
macro(wcl_find_optional option package)
  if(${option} STREQUAL "AUTO")
    find_package(${package} CONFIG QUIET)
    set(${option} ${${package}_FOUND})
  elseif(${option})
    find_package(${package} CONFIG REQUIRED)
  endif()
endmacro()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(Boost CONFIG REQUIRED)
wcl_ask_pkg_config(wcl_flags --cflags --libs --static)
wcl_words_after(wcl_include_folders -I ${wcl_flags})
wcl_words_after(wcl_definitions -D ${wcl_flags})
wcl_words_after(wcl_library_folders -L ${wcl_flags})
wcl_words_after(wcl_libraries -l ${wcl_flags})
# runtime/fault/fault.cpp holds fmt's code.
list(REMOVE_ITEM wcl_libraries fmt)

add_library(wcl_headers INTERFACE)
target_compile_features(wcl_headers INTERFACE cxx_std_20)
target_include_directories(wcl_headers INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/vm/include)
target_include_directories(wcl_headers SYSTEM INTERFACE ${wcl_include_folders}
                           $<TARGET_PROPERTY:Boost::headers,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(wcl_headers INTERFACE ${wcl_definitions})

list(TRANSFORM wcl_library_folders PREPEND -L OUTPUT_VARIABLE WCL_SHARED_DEPENDENCIES)
set(WCL_STATIC_DEPENDENCIES ${WCL_SHARED_DEPENDENCIES})
foreach(name IN LISTS wcl_libraries)
  list(APPEND WCL_SHARED_DEPENDENCIES -l${name})
  # The parts of the C library must match the one that is loaded, so their archives are not used.
  set(archive NOTFOUND)
  if(NOT name MATCHES "^(atomic|c|dl|m|pthread|rt)$")
    find_library(archive lib${name}.a HINTS ${wcl_library_folders} NO_CACHE)
  endif()
  if(archive)
    list(APPEND WCL_STATIC_DEPENDENCIES ${archive})
  else()
    list(APPEND WCL_STATIC_DEPENDENCIES -l${name})
  endif()
endforeach()

add_library(wcl_executable_dependencies INTERFACE)
target_link_libraries(wcl_executable_dependencies INTERFACE ${WCL_STATIC_DEPENDENCIES} Threads::Threads)
add_library(wcl_shared_dependencies INTERFACE)
target_link_libraries(wcl_shared_dependencies INTERFACE ${WCL_SHARED_DEPENDENCIES} Threads::Threads)
foreach(interface wcl_executable_dependencies wcl_shared_dependencies)
  target_link_options(${interface} INTERFACE LINKER:--as-needed LINKER:--gc-sections)
endforeach()
