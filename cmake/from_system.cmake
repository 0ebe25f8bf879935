# Finds the libraries that the system has installed, for dependencies.cmake.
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

find_package(PkgConfig REQUIRED)
find_package(Boost CONFIG REQUIRED)
wcl_ask_pkg_config(wcl_flags --cflags --libs --static)
wcl_words_after(wcl_include_folders -I ${wcl_flags})
wcl_words_after(wcl_definitions -D ${wcl_flags})
wcl_words_after(wcl_library_folders -L ${wcl_flags})
wcl_words_after(wcl_libraries -l ${wcl_flags})
# runtime/fault/fault.cpp holds fmt's code.
list(REMOVE_ITEM wcl_libraries fmt)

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

if(WCL_BUILD_CLI OR WCL_BUILD_BENCH)
  find_package(CLI11 2 CONFIG REQUIRED)
endif()

# The notices of the libraries that the binaries contain, where the system keeps them as Debian does.
foreach(package libabsl-dev libboost${Boost_VERSION_MAJOR}.${Boost_VERSION_MINOR}-dev libcli11-dev libfmt-dev
                libmd-dev libre2-dev libsimdjson-dev libutf8proc-dev libyaml-dev)
  if(EXISTS /usr/share/doc/${package}/copyright)
    list(APPEND WCL_NOTICES ${package}=/usr/share/doc/${package}/copyright)
  endif()
endforeach()
