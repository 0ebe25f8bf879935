# Without libFuzzer each target becomes a program that runs the files on its command line, which keeps it
# working and lets the tests replay its seeds and findings.
add_library(wcl_fuzz_support OBJECT support.cpp $<$<NOT:$<BOOL:${WCL_BUILD_FUZZERS}>>:replay.cpp>)
wcl_set_options(wcl_fuzz_support)
target_link_libraries(wcl_fuzz_support PRIVATE wcl_headers)

file(GLOB fuzzers CONFIGURE_DEPENDS *_fuzzer.cpp)
foreach(source IN LISTS fuzzers)
  string(REGEX REPLACE ".*/(.*)_fuzzer.cpp" "fuzz-\\1" name ${source})
  wcl_add_executable(${name} ${source})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzz)
  target_link_libraries(${name} PRIVATE wcl_fuzz_support)
  target_link_options(${name} PRIVATE $<$<BOOL:${WCL_BUILD_FUZZERS}>:-fsanitize=fuzzer>)
endforeach()
target_sources(fuzz-eval PRIVATE questions.cpp)
target_sources(fuzz-lsp PRIVATE ${PROJECT_SOURCE_DIR}/cli/lsp/protocol/frames.cpp
                                ${PROJECT_SOURCE_DIR}/cli/lsp/protocol/message.cpp)
