# shellcheck shell=bash
# Sourced by the scripts of each binding, which then run in that binding's folder.
# shellcheck source=scripts/setup.sh
source "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../scripts/setup.sh"

engine=$(realpath -m "${WCL_BUILD_DIR:-$root/build}")
dist=$root/dist
tools=$root/.cache/tools
version=$(project_version)
cd "$(dirname "$(readlink -f "$0")")" || exit
binding=${PWD##*/}
# For what a binding's tools make. It is kept, so that a second run is quick.
work=$root/.cache/bindings/$binding
mkdir -p "$dist" "$tools" "$work"

# Tests and benchmarks share one build of the engine. A package goes to other machines, so it gets the engine that holds
# its libraries. For a wheel, auditwheel sees to that.
if [[ -z ${WCL_BUILD_DIR:-} && ${0##*/} == package && $binding != python ]]; then
  "$scripts/package" "linux-$(uname -m)"
  engine=$root/build-linux-$(uname -m)
elif [[ -z ${WCL_BUILD_DIR:-} ]]; then
  install_packages build
  configure "$engine"
  for target in wcl wcl_shared wcl_static; do build "$engine" "$target"; done
fi
export WCL_BUILD_DIR=$engine

# from_conda PROGRAM PACKAGE... puts a program on the PATH from conda-forge's packages, unless it is there.
from_conda() {
  local program=$1 prefix=$tools/$1
  shift
  command -v "$program" >/dev/null && return
  install_from_conda "$prefix" "$@"
  PATH=$prefix/bin:$PATH
}

# copy_changed FILE DESTINATION leaves an equal file alone, so that nothing is built again for it.
copy_changed() {
  cmp -s "$1" "$2" || install -D -m 644 "$1" "$2"
}

# copy_headers FOLDER puts the headers of the C API there.
copy_headers() {
  for header in wcl.h wcl/export.h; do copy_changed "$root/vm/include/$header" "$1/$header"; done
}

# copy_licences FOLDER makes a folder with wcl's licence, and with the notices of the libraries that the engine holds.
copy_licences() {
  local notices=("$engine"/tree/*/share/doc/wcl/notices/*)
  rm -rf "$1"
  install -D -m 644 -p "$root/LICENSE" "$1/wcl"
  [[ ! -e ${notices[0]} ]] || cp -p "${notices[@]}" "$1"
}

# archive FILE... packs these files of the binding and the licence as dist/wcl-BINDING-VERSION.tar.gz, within a
# folder wcl-BINDING.
archive() {
  local file=$dist/wcl-$binding-$version.tar.gz
  tar --create --use-compress-program='gzip -1' --file "$file" --transform "s,^,wcl-$binding/," "$@" -C "$root" LICENSE
  say "wrote $file"
}

# Runs the examples of the binding's page outside the checkout.
test_page() {
  python "$root/bindings/run_page.py" "$root/docs/bindings/$binding.md"
}
