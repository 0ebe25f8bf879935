# The two libraries for other programs, wcl::shared and wcl::static. Each shows only the public API.

# The mangled names of what may be public: the C functions, and the functions, methods, type information and
# virtual tables of the namespace. Of those, only what WCL_API marks is visible.
set(public_symbols wcl_* _ZN3wcl* _ZNK3wcl* _ZTIN3wcl* _ZTSN3wcl* _ZTVN3wcl*)

set(WCL_LIBRARY_KINDS static)
if(NOT EMSCRIPTEN)
  list(PREPEND WCL_LIBRARY_KINDS shared)
  add_library(wcl_shared SHARED ${WCL_OBJECTS})
  wcl_set_options(wcl_shared)
  target_link_libraries(wcl_shared PRIVATE wcl_shared_dependencies)
  set_target_properties(wcl_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
endif()
if(WCL_ELF)
  file(CONFIGURE OUTPUT exports.map CONTENT "{ global: ${public_symbols}; local: *; };\n")
  target_link_options(wcl_shared PRIVATE LINKER:--version-script=${PROJECT_BINARY_DIR}/exports.map
                                         LINKER:-Bsymbolic-functions)
  set_target_properties(wcl_shared PROPERTIES LINK_DEPENDS ${PROJECT_BINARY_DIR}/exports.map)
elseif(MINGW)
  # Windows does not have GCC's libraries, so wcl.dll holds them.
  target_link_options(wcl_shared PRIVATE -static)
  set_target_properties(wcl_shared PROPERTIES PREFIX "")
endif()

# Libraries that are compiled here go into libwcl.a. Those of the system are left for its user to link.
if(WCL_FROM_SOURCE)
  set(contained wcl_third_party)
else()
  set(contained "")
  set(WCL_LINK_FLAGS ${WCL_SHARED_DEPENDENCIES})
endif()

if(WCL_ELF)
  # An archive ignores visibility. So the objects are linked into one, in which all else is made local: then a
  # program's own copy of fmt, say, cannot clash with ours.
  set(combined ${PROJECT_BINARY_DIR}/wcl${CMAKE_CXX_OUTPUT_EXTENSION})
  list(TRANSFORM public_symbols PREPEND --keep-global-symbol= OUTPUT_VARIABLE keep_public)
  set(combine -r -nostdlib -Wl,--force-group-allocation)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    list(APPEND combine -flinker-output=nolto-rel)
  endif()
  # GCC's precompiled headers count among a target's objects, and are none.
  set(linkable "$<FILTER:${WCL_OBJECTS},EXCLUDE,[.]gch$>")
  list(TRANSFORM contained REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)
  add_custom_command(
    OUTPUT ${combined}
    COMMAND ${CMAKE_CXX_COMPILER} ${combine} -o ${combined} "${linkable}" ${archives}
    COMMAND ${CMAKE_OBJCOPY} --localize-hidden --wildcard ${keep_public} ${combined}
    DEPENDS ${WCL_LAYERS} ${WCL_OBJECTS} ${contained}
    COMMENT "Combining the objects of libwcl.a"
    COMMAND_EXPAND_LISTS VERBATIM)
  add_library(wcl_static STATIC ${combined})
else()
  list(TRANSFORM contained REPLACE ".+" "$<TARGET_OBJECTS:\\0>")
  add_library(wcl_static STATIC ${WCL_OBJECTS} ${contained})
endif()
# A project in plain C has no C++ linker, so the C++ runtime is named as a library like any other.
set_target_properties(wcl_static PROPERTIES LINKER_LANGUAGE C)
set(runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_ITEM runtime ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
list(TRANSFORM runtime PREPEND -l)
if(EMSCRIPTEN)
  list(APPEND WCL_LINK_FLAGS ${WCL_WASM_LINK_FLAGS})
  target_compile_options(wcl_static INTERFACE ${WCL_WASM_CXX_FLAGS})
else()
  list(APPEND WCL_LINK_FLAGS ${runtime} -pthread)
endif()
target_link_libraries(wcl_static INTERFACE ${WCL_LINK_FLAGS})

foreach(kind IN LISTS WCL_LIBRARY_KINDS)
  add_library(wcl::${kind} ALIAS wcl_${kind})
  set_target_properties(wcl_${kind} PROPERTIES OUTPUT_NAME wcl EXPORT_NAME ${kind})
  target_include_directories(wcl_${kind} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/vm/include>)
  # Asking a project in plain C for a C++ standard is an error.
  target_compile_features(wcl_${kind} INTERFACE $<$<BOOL:$<CXX_COMPILER_ID>>:cxx_std_20>)
  if(NOT WCL_INSTALL)
    set_target_properties(wcl_${kind} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endforeach()

if(BUILD_SHARED_LIBS AND TARGET wcl_shared)
  add_library(wcl::wcl ALIAS wcl_shared)
else()
  add_library(wcl::wcl ALIAS wcl_static)
endif()
