# shellcheck shell=bash disable=SC2034,SC2154
# A static wcl, which is tried in a root that holds nothing else but the tests' files.
[[ $(uname -m) == x86_64 ]] || stop "$port is built on an x86-64 machine"
install_packages linux
options=(-DWCL_STATIC_PROGRAM=ON)
notices=(libc6 libstdc++6)

launcher() {
  # shellcheck disable=SC2016 # The launcher expands it.
  printf 'bwrap --ro-bind %q /wcl --bind %q %q --chdir "$PWD" /wcl' "$1/bin/wcl" "$trial/tmp" "$trial/tmp"
}

inspect() {
  needs_only readelf "$1/bin/wcl"
  needs_only readelf "$1/lib/libwcl.so" ld-linux-x86-64 libc libgcc_s libm libstdc++
  local compile=(cc "$root/examples/embed-c/main.c" -I"$1/include" -L"$1/lib" -o "$trial/embed-c")
  "${compile[@]}" -lwcl -Wl,-rpath,"$1/lib"
  check_embedding "$trial/embed-c"
  "${compile[@]}" -l:libwcl.a -lstdc++ -lm
  check_embedding "$trial/embed-c"
}
