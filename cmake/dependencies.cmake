# Three interfaces to the libraries that wcl uses:
#   wcl_headers                  what a source file needs in order to compile
#   wcl_executable_dependencies  archives where there are any, since each shared library costs start-up time
#   wcl_shared_dependencies      for libwcl.so, which cannot take archives that are not position-independent
#
# The libraries are the system's, or with WCL_FROM_SOURCE are compiled here. Either way fills in wcl_headers, defines
# CLI11::CLI11, and sets these:
#   WCL_STATIC_DEPENDENCIES, WCL_SHARED_DEPENDENCIES  what the last two interfaces link
#   WCL_NOTICES                                       a NAME=FILE for the licence of each library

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

find_package(Threads REQUIRED)
add_library(wcl_headers INTERFACE)
target_compile_features(wcl_headers INTERFACE cxx_std_20)
target_include_directories(wcl_headers INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/vm/include)

wcl_find_optional(WCL_BUILD_BENCH benchmark)
wcl_find_optional(WCL_BUILD_TESTS Catch2)
if(WCL_FROM_SOURCE)
  include(${CMAKE_CURRENT_LIST_DIR}/from_source.cmake)
else()
  include(${CMAKE_CURRENT_LIST_DIR}/from_system.cmake)
endif()

add_library(wcl_executable_dependencies INTERFACE)
target_link_libraries(wcl_executable_dependencies INTERFACE ${WCL_STATIC_DEPENDENCIES} Threads::Threads)
add_library(wcl_shared_dependencies INTERFACE)
target_link_libraries(wcl_shared_dependencies INTERFACE ${WCL_SHARED_DEPENDENCIES} Threads::Threads)
foreach(interface wcl_executable_dependencies wcl_shared_dependencies)
  if(APPLE)
    target_link_options(${interface} INTERFACE LINKER:-dead_strip)
  elseif(NOT EMSCRIPTEN)
    target_link_options(${interface} INTERFACE LINKER:--as-needed LINKER:--gc-sections)
  endif()
endforeach()
