# shellcheck shell=bash
# Builds, packs and tries wcl for one platform. scripts/package and scripts/test-ports source this.
#
# A target is one file, scripts/ports/TARGET.sh, which `load_port` sources. It installs its tools, and then sets what
# it needs of these variables and replaces what it needs of the functions below:
#
#   options  CMake's options, beside those that compile the libraries from source
#   notices  the Debian packages whose code the toolchain links in, and whose licences so go into the archive
#   tests    the arguments for pytest
#   format   the kind of archive: tar.gz or zip
#
# tests/ports/TARGET.txt lists the tests that the target cannot hold, with the reasons.
# shellcheck source=scripts/setup.sh
source "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/setup.sh"

ports() { basename -s .sh "$scripts"/ports/*.sh; }
is_port() { [[ $1 != */* && -e $scripts/ports/$1.sh ]]; }

install_tree() {
  build "$port_build"
  cmake --install "$port_build" --strip --prefix "$1" >/dev/null
}

# fill_tree FOLDER builds what the archive holds, and puts it there.
fill_tree() { install_tree "$1"; }

# These run before and after a trial, the second even if that fails.
start_trial() { :; }
end_trial() { :; }

# launcher TREE prints the line of shell that runs the wcl of an unpacked archive, but for its arguments.
launcher() { printf %q "$1/bin/wcl"; }

# inspect TREE checks what no run of wcl shows, such as the libraries that the files need.
inspect() { :; }

# try_tree TREE runs the tests on an unpacked archive. The program that they call is a script in $trial.
try_tree() {
  install_packages test
  local usual=${WCL_BUILD_DIR:-$root/build}
  [[ ${WCL_BUILD_DIR:-} ]] || "$scripts/run" --version >/dev/null
  printf '#!/bin/bash\nexec %s "$@"\n' "$(launcher "$1")" >"$trial/wcl"
  chmod +x "$trial/wcl"
  WCL_BUILD_DIR=$(realpath "$usual") python -m pytest --rootdir="$root" --build-dir="$trial" --port="$port" \
    --basetemp="$trial/tmp" --numprocesses="$(cores)" -rfEs "${tests[@]}"
}

load_port() {
  port=$1
  port_build=$root/build-$port
  options=() notices=() format=tar.gz
  tests=(tests/test_cases.py::test_case tests/ports/check_workloads.py)
  cd "$root" || exit
  install_packages ports
  # shellcheck source=/dev/null
  source "$scripts/ports/$port.sh"
  port_name=wcl-$(project_version)-$port
  port_archive=$root/dist/$port_name.$format
}

# Sets up $port_build. All checkouts share one folder of the libraries' sources, which WCL_SOURCES can name. Where
# apt knows no mirror of Debian to fill it from, CMake downloads the archives.
configure_port() {
  local sources=${WCL_SOURCES:-}
  if [[ -z $sources && $(apt-get indextargets 'Label: Debian' 2>/dev/null) ]]; then
    sources=${XDG_CACHE_HOME:-$HOME/.cache}/wcl/sources
    "$scripts/fetch-sources" "$sources"
  fi
  configure "$port_build" -DWCL_FROM_SOURCE=ON "-DWCL_SOURCES=$sources" -DWCL_BUILD_TESTS=OFF -DWCL_BUILD_BENCH=OFF \
    -DCMAKE_INSTALL_LIBDIR=lib "${options[@]}"
}

# Writes $port_archive.
pack_port() {
  local package tree=$port_build/tree/$port_name
  configure_port
  rm -rf "${tree%/*}"
  mkdir -p "$tree" "$root/dist"
  fill_tree "$tree"
  for package in "${notices[@]}"; do
    install -D -m 644 "/usr/share/doc/$package/copyright" "$tree/share/doc/wcl/notices/$package"
  done
  case $format in
    zip) cmake -E chdir "${tree%/*}" cmake -E tar cf "$port_archive" --format=zip "$port_name" ;;
    *) tar --create --gzip --owner=0 --group=0 --sort=name --file "$port_archive" -C "${tree%/*}" "$port_name" ;;
  esac
  say "wrote $port_archive"
}

# Unpacks $port_archive outside the checkout, as a user would, and tries what it holds.
try_port() {
  trial=$(mktemp -d)
  trap 'end_trial; rm -rf "$trial"' EXIT
  start_trial
  cmake -E chdir "$trial" cmake -E tar xf "$port_archive"
  inspect "$trial/$port_name"
  try_tree "$trial/$port_name"
}

# needs_only READELF FILE [LIBRARY...] stops unless those are all the libraries that the ELF file may load.
needs_only() {
  local library listing
  listing=$("$1" --dynamic "$2")
  while read -r library; do
    [[ " ${*:3} " == *" $library "* ]] || stop "$2 needs $library"
  done < <(sed -n 's/.*(NEEDED).*\[\(.*\)\.so.*/\1/p' <<<"$listing")
}

# check_embedding COMMAND... stops unless the command, which runs examples/embed-c, prints what its README shows.
check_embedding() {
  # shellcheck disable=SC2016 # The backticks are those of Markdown.
  "$@" </dev/null | tr -d '\r' | diff <(sed -n '/^```text/,/^```$/{/^```/!p}' "$root/examples/embed-c/README.md") - ||
    stop "the library gives a wrong result"
}
