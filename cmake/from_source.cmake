# Compiles the libraries into one archive, wcl_third_party, for dependencies.cmake. Their own build files are not
# used: those would compile much that wcl never calls, and add their options and install rules to the user's project.
include(FetchContent)

# Sets NAME_folder for each library.
file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/sources.txt rows REGEX "^[a-z]")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/sources.txt)
foreach(row IN LISTS rows)
  string(REGEX MATCH "^([^ ]+) +[^ ]+ +([^ ]+) +([^ ]+)$" row "${row}")
  set(name ${CMAKE_MATCH_1})
  if(WCL_SOURCES)
    set(${name}_folder ${WCL_SOURCES}/${name})
  else()
    # No such subfolder exists, so the archive is only unpacked.
    FetchContent_Declare(wcl_${name} URL ${CMAKE_MATCH_2} URL_HASH SHA256=${CMAKE_MATCH_3} SOURCE_SUBDIR none)
    FetchContent_MakeAvailable(wcl_${name})
    set(${name}_folder ${wcl_${name}_SOURCE_DIR})
  endif()
  file(GLOB licence ${${name}_folder}/LICENSE* ${${name}_folder}/License ${${name}_folder}/COPYING)
  if(NOT licence)
    message(FATAL_ERROR "${${name}_folder} does not hold the sources of ${name}; scripts/fetch-sources makes a folder "
                        "for WCL_SOURCES.")
  endif()
  list(GET licence 0 licence)
  list(APPEND WCL_NOTICES ${name}=${licence})
endforeach()

add_library(wcl_third_party STATIC EXCLUDE_FROM_ALL)
set_target_properties(wcl_third_party PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden
                                                 CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_link_libraries(wcl_third_party PRIVATE wcl_headers)
target_compile_options(wcl_third_party PRIVATE -O2 -w -ffunction-sections -fdata-sections ${WCL_LIBRARY_OPTIONS})
target_compile_definitions(wcl_third_party PRIVATE NDEBUG)
set(WCL_STATIC_DEPENDENCIES wcl_third_party)
set(WCL_SHARED_DEPENDENCIES wcl_third_party)

# wcl_compile(FOLDER SUFFIX NAME... [DEFINITIONS DEFINITION...]) adds the files FOLDER/NAME.SUFFIX.
function(wcl_compile folder suffix)
  cmake_parse_arguments(PARSE_ARGV 2 with "" "" DEFINITIONS)
  list(TRANSFORM with_UNPARSED_ARGUMENTS REPLACE ".+" "${folder}/\\0.${suffix}" OUTPUT_VARIABLE files)
  target_sources(wcl_third_party PRIVATE ${files})
  set_source_files_properties(${files} PROPERTIES COMPILE_DEFINITIONS "${with_DEFINITIONS}")
endfunction()

# Of Abseil, only the files that its strings, hashes and hash maps need. Using more of it shows as a linker's error.
wcl_compile(${abseil_folder}/absl cc
  base/internal/raw_logging base/internal/throw_delegate container/internal/raw_hash_set hash/internal/city
  hash/internal/hash hash/internal/low_level_hash numeric/int128 strings/ascii strings/charconv strings/escaping
  strings/internal/charconv_bigint strings/internal/charconv_parse strings/internal/escaping strings/internal/memutil
  strings/internal/utf8 strings/match strings/numbers strings/str_cat strings/str_replace strings/string_view)

wcl_compile(${re2_folder} cc
  re2/bitstate re2/compile re2/dfa re2/nfa re2/onepass re2/parse re2/perl_groups re2/prog re2/re2 re2/regexp
  re2/simplify re2/stringpiece re2/tostring re2/unicode_casefold re2/unicode_groups util/rune util/strutil
  DEFINITIONS $<$<PLATFORM_ID:Windows>:NOMINMAX>)

wcl_compile(${simdjson_folder}/singleheader cpp simdjson)
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC does not align the stack of Windows for the wide vectors that simdjson keeps there.
  target_compile_options(wcl_third_party PRIVATE -Wa,-muse-unaligned-vector-move)
endif()

wcl_compile(${utf8proc_folder} c utf8proc)

wcl_compile(${libyaml_folder}/src c api parser reader scanner
  DEFINITIONS YAML_VERSION_MAJOR=0 YAML_VERSION_MINOR=2 YAML_VERSION_PATCH=5 [[YAML_VERSION_STRING="0.2.5"]])

# libmd asks for the header that its own build would write, and needs nothing from it.
file(CONFIGURE OUTPUT third_party/config.h CONTENT "")
target_include_directories(wcl_third_party PRIVATE ${PROJECT_BINARY_DIR}/third_party)
wcl_compile(${libmd_folder}/src c sha2 sha256hl DEFINITIONS SHA256_ONLY HAVE_UNISTD_H)

target_include_directories(wcl_headers SYSTEM INTERFACE ${abseil_folder} ${boost_folder} ${fmt_folder}/include
                           ${libmd_folder}/include ${libyaml_folder}/include ${re2_folder}
                           ${simdjson_folder}/singleheader ${utf8proc_folder})
target_compile_definitions(wcl_headers INTERFACE UTF8PROC_STATIC YAML_DECLARE_STATIC)

if(NOT TARGET CLI11::CLI11)
  add_library(CLI11::CLI11 INTERFACE IMPORTED)
  target_include_directories(CLI11::CLI11 INTERFACE ${cli11_folder}/include)
endif()
