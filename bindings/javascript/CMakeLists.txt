# wcl_wasm_bg.wasm, the module of the JavaScript package. It needs none of Emscripten's JavaScript: src/engine.ts gives
# it its imports, and its interface `Api` is the list of what it exports.
file(STRINGS src/engine.ts exports REGEX "^  (malloc|free|[a-z_]+_host_[a-z]+|wcl_[a-z_]+)\\(")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS src/engine.ts)
string(REGEX MATCHALL "  [a-z_]+\\(" exports "${exports}")
list(TRANSFORM exports REPLACE "  (.*)\\(" "_\\1")
list(JOIN exports "," exports)

wcl_add_executable(wcl_wasm_bg native/host.c)
set_target_properties(wcl_wasm_bg PROPERTIES SUFFIX .wasm LINKER_LANGUAGE CXX EXCLUDE_FROM_ALL ON)
target_link_options(wcl_wasm_bg PRIVATE -Os --no-entry -sEXPORTED_FUNCTIONS=${exports})
