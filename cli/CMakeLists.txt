wcl_find_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
wcl_add_executable(wcl ${sources})
wcl_precompile(wcl)
target_link_libraries(wcl PRIVATE CLI11::CLI11 $<$<PLATFORM_ID:Windows>:ws2_32>)

if(WCL_STATIC_PROGRAM)
  if(NOT WCL_FROM_SOURCE)
    message(FATAL_ERROR "WCL_STATIC_PROGRAM needs WCL_FROM_SOURCE, since a system may have no archive of simdjson.")
  endif()
  set_target_properties(wcl PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_options(wcl PRIVATE $<IF:$<PLATFORM_ID:Linux>,-static-pie,-static>)
endif()

if(EMSCRIPTEN)
  # A program for Node.js, which reads and writes the real disk.
  target_link_options(wcl PRIVATE -O1 -sENVIRONMENT=node -sNODERAWFS -sEXIT_RUNTIME
                                  --pre-js=${CMAKE_CURRENT_SOURCE_DIR}/platform/node.js)
  set_target_properties(wcl PROPERTIES LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/platform/node.js)
endif()
