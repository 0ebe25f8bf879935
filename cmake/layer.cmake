# The options for all code that goes into the libraries. Without semantic interposition, position-independent code is
# inlined and called as directly as any other. A "unique" symbol could not be made private to libwcl.a, and would keep
# libwcl.so from being unloaded.
if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF AND NOT EMSCRIPTEN)
  set(WCL_ELF ON)
  set(WCL_LIBRARY_OPTIONS -fno-semantic-interposition $<$<CXX_COMPILER_ID:GNU>:-fno-gnu-unique>)
endif()

# wcl_set_options(TARGET) gives a target the project's compiler options. None of them reaches its users.
function(wcl_set_options target)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF CXX_VISIBILITY_PRESET hidden
                                             VISIBILITY_INLINES_HIDDEN ON)
  target_compile_features(${target} PRIVATE cxx_std_20)
  target_compile_options(${target} PRIVATE
    -fno-strict-aliasing -ffunction-sections -fdata-sections -Wall -Wextra -Wconversion
    $<$<CXX_COMPILER_ID:Clang>:-Wno-sign-conversion>
    $<$<BOOL:${WCL_WERROR}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
    # A Value is a handle, so what a temporary one refers to outlives it. This warning assumes the opposite.
    target_compile_options(${target} PRIVATE -Wno-dangling-reference)
  endif()
  if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    # An unsigned `char`, or a multiplication and addition that round only once, would give other results than x86-64.
    target_compile_options(${target} PRIVATE -fsigned-char -ffp-contract=off)
  endif()
  target_compile_definitions(${target} PRIVATE $<$<BOOL:${WCL_PORTABLE}>:WCL_PORTABLE>)
  if(WCL_SANITIZE)
    # GCC's flow-based warnings misfire on instrumented code.
    target_compile_options(${target} PRIVATE -O1 -g1 -UNDEBUG -Wno-error -fsanitize=${WCL_SANITIZE}
                                             -fno-sanitize-recover=all -fno-omit-frame-pointer)
    target_link_options(${target} PRIVATE -fsanitize=${WCL_SANITIZE})
  elseif(WCL_ASSERTIONS)
    target_compile_options(${target} PRIVATE -O1 -UNDEBUG)
  else()
    target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O2>)
    target_compile_definitions(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:NDEBUG>)
  endif()
  if(WCL_BUILD_FUZZERS)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  endif()
endfunction()

# wcl_precompile(TARGET [HEADER...]) compiles the common headers, and those given, once for the target. A compiler
# cache could not reuse objects that were made so, and saves more.
function(wcl_precompile target)
  if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
    target_precompile_headers(${target} PRIVATE ${PROJECT_SOURCE_DIR}/cmake/precompiled.h ${ARGN})
  endif()
endfunction()

# wcl_find_sources(RESULT FOLDER) sets RESULT to the folder's sources, but for those of the other kind of system.
function(wcl_find_sources result folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(WIN32)
    list(FILTER sources EXCLUDE REGEX "/platform/posix/[^/]*$")
  else()
    list(FILTER sources EXCLUDE REGEX "/platform/windows/[^/]*$")
  endif()
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# wcl_add_layer(FOLDER) makes the object library wcl_FOLDER from the folder's sources, and adds it to WCL_LAYERS
# and its objects to WCL_OBJECTS. One set of objects serves both libraries and the executables.
function(wcl_add_layer folder)
  wcl_find_sources(sources ${PROJECT_SOURCE_DIR}/${folder})
  add_library(wcl_${folder} OBJECT ${sources})
  wcl_set_options(wcl_${folder})
  wcl_precompile(wcl_${folder})
  set_target_properties(wcl_${folder} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(wcl_${folder} PRIVATE ${WCL_LIBRARY_OPTIONS})
  target_compile_definitions(wcl_${folder} PRIVATE $<$<PLATFORM_ID:Windows>:WCL_EXPORTS>)
  target_link_libraries(wcl_${folder} PUBLIC wcl_headers)
  set(WCL_LAYERS ${WCL_LAYERS} wcl_${folder} PARENT_SCOPE)
  set(WCL_OBJECTS ${WCL_OBJECTS} $<TARGET_OBJECTS:wcl_${folder}> PARENT_SCOPE)
endfunction()

# wcl_add_executable(NAME SOURCE...) makes a program that links the engine, at the top of the build folder.
function(wcl_add_executable name)
  add_executable(${name} ${ARGN})
  wcl_set_options(${name})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_libraries(${name} PRIVATE wcl_core)
endfunction()
