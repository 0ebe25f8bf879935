cmake_minimum_required(VERSION 3.25)
project(wcl VERSION 1.0.0 DESCRIPTION "A bytecode compiler and VM for the WCL configuration language"
        LANGUAGES C CXX)

option(WCL_BUILD_TESTS "Build the unit tests" ${PROJECT_IS_TOP_LEVEL})
option(WCL_BUILD_BENCH "Build wcl-bench" ${PROJECT_IS_TOP_LEVEL})
option(WCL_BUILD_FUZZERS "Build the libFuzzer targets (needs Clang)" OFF)
option(WCL_PORTABLE "Use no vector instructions" OFF)
option(WCL_WERROR "Treat compiler warnings as errors" ${PROJECT_IS_TOP_LEVEL})
set(WCL_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/toolchain.cmake)
endif()
include(cmake/dependencies.cmake)
include(cmake/layer.cmake)

# Each layer may include only those before it; scripts/check_layers.py reads the order from here.
wcl_add_layer(runtime)
wcl_add_layer(stdlib)
wcl_add_layer(ir)
wcl_add_layer(frontend)
wcl_add_layer(vm)
set_source_files_properties(vm/api/vm.cpp PROPERTIES COMPILE_DEFINITIONS WCL_VERSION="${PROJECT_VERSION}")

# The whole engine with its internals in reach, for the project's own executables.
add_library(wcl_core STATIC ${WCL_OBJECTS})
target_link_libraries(wcl_core PUBLIC wcl_headers wcl_executable_dependencies)

add_subdirectory(cli)
if(WCL_BUILD_BENCH AND EXISTS ${PROJECT_SOURCE_DIR}/bench/CMakeLists.txt)
  add_subdirectory(bench)
endif()
if(WCL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
include(cmake/install.cmake OPTIONAL)
