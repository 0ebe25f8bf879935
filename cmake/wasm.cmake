# The choices for a build with Emscripten, as `emcmake cmake -DWCL_FROM_SOURCE=ON` makes it. It has no threads.

# What any C++ that calls the engine must be compiled with. The library has std::stop_token only as an experiment.
set(WCL_WASM_CXX_FLAGS $<$<COMPILE_LANGUAGE:CXX>:-fwasm-exceptions> $<$<COMPILE_LANGUAGE:CXX>:-fexperimental-library>)

# Emscripten gives SSE2's functions through WebAssembly's vector instructions, so the scanners need no other branch.
add_compile_options(${WCL_WASM_CXX_FLAGS} -msimd128 -msse2)

# Nothing is loaded at run time, and position-independent code would only be slower.
set(CMAKE_C_COMPILE_OPTIONS_PIC "")
set(CMAKE_CXX_COMPILE_OPTIONS_PIC "")

# What any program that holds the engine must be linked with.
set(WCL_WASM_LINK_FLAGS -fwasm-exceptions -sSTACK_SIZE=8MB -sALLOW_MEMORY_GROWTH)

# The stack lies below all data, so that overflowing it is a trap. Below 2 GiB, no address is negative in JavaScript.
add_link_options(${WCL_WASM_LINK_FLAGS} -Wl,--stack-first -sINITIAL_HEAP=1MB -sMAXIMUM_MEMORY=2GB)

# The Binaryen that scripts/ports/wasm.sh installs is two releases older than the one that Emscripten names.
add_link_options(-Wno-version-check)

# The C and C++ libraries are linked in too.
set(WCL_NOTICES emscripten=${EMSCRIPTEN_ROOT_PATH}/LICENSE musl=${EMSCRIPTEN_ROOT_PATH}/system/lib/libc/musl/COPYRIGHT
                libcxx=${EMSCRIPTEN_ROOT_PATH}/system/lib/libcxx/LICENSE.TXT)

# wcl_optimise_for_download() compiles for size, but for the code in which a run spends most of its time.
function(wcl_optimise_for_download)
  foreach(target wcl_stdlib wcl_ir wcl_frontend wcl_vm)
    target_compile_options(${target} PRIVATE -Os)
  endforeach()
  file(GLOB hot vm/exec/interpreter.cpp vm/exec/batch.cpp vm/exec/lane*.cpp)
  set_source_files_properties(${hot} PROPERTIES COMPILE_OPTIONS -O2 SKIP_PRECOMPILE_HEADERS ON)
endfunction()

# What CMake takes for the program is its JavaScript, which `cmake --install --strip` must leave alone.
set(CMAKE_STRIP "")
