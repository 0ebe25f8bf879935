# shellcheck shell=bash disable=SC2034,SC2154
# WebAssembly without threads: a wcl for Node.js, and libwcl.a for Emscripten. bindings/javascript/package links its
# module from the same build. An Emscripten on the PATH is used, and otherwise conda-forge's.
install_packages node python
if type -P em-config >/dev/null; then
  emscripten=$(em-config EMSCRIPTEN_ROOT)
else
  # The Binaryen that comes with this Emscripten is too old for it, and cannot share a folder with a newer one.
  install_from_conda "$root/.cache/tools/emscripten" emscripten=4.0.9
  install_from_conda "$root/.cache/tools/binaryen" binaryen=121
  emscripten=$root/.cache/tools/emscripten/lib/emscripten-4.0.9
  export EM_BINARYEN_ROOT=$root/.cache/tools/binaryen
fi
options=("-DCMAKE_TOOLCHAIN_FILE=$emscripten/cmake/Modules/Platform/Emscripten.cmake")

launcher() { printf 'node %q' "$1/bin/wcl.js"; }
