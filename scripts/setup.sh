# shellcheck shell=bash
# Sourced by the other scripts. Standard output is theirs, so progress goes to standard error.
set -euo pipefail
scripts=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")" && pwd)
root=${scripts%/*}
# shellcheck source=scripts/install.sh
source "$scripts/install.sh"

say() { printf 'wcl: %s\n' "$*" >&2; }
stop() { say "$@" && exit 2; }

# Prints the comment that opens the running script.
usage() { sed -n -e "/^# shellcheck/q" -e "2,\$s/^# \\{0,1\\}//p" "$0"; }

cores() { nproc 2>/dev/null || getconf _NPROCESSORS_ONLN; }

project_version() { sed -n 's/^project(wcl VERSION \([0-9.]*\).*/\1/p' "$root/CMakeLists.txt"; }

# is_configured FOLDER [-DNAME=VALUE...] tells whether the build folder is set up, and with those options.
is_configured() {
  [[ -e $1/build.ninja || -e $1/Makefile ]] || return
  local option cache
  cache=$(sed -E 's/^([A-Z_]+):[A-Z]+=/-D\1=/' "$1/CMakeCache.txt")
  shift
  for option; do
    [[ $cache == *$'\n'"$option"$'\n'* ]] || return
  done
}

# configure FOLDER [-DNAME=VALUE...] sets up a build folder, unless that is done. If WCL_WERROR is ON or OFF in
# the environment, that is one more option.
configure() {
  local folder=$1
  shift
  [[ -z ${WCL_WERROR:-} ]] || set -- "-DWCL_WERROR=$WCL_WERROR" "$@"
  is_configured "$folder" "$@" && return
  [[ -e $folder/CMakeCache.txt ]] || set -- -G Ninja "$@"
  say "configuring $folder"
  cmake -S "$root" -B "$folder" --log-level=WARNING "$@" >&2 </dev/null
}

# Sets up build-test/, which has the assertions and all that the tests run.
configure_tests() { configure "$root/build-test" -DWCL_ASSERTIONS=ON -DWCL_BUILD_TESTS=ON -DWCL_BUILD_BENCH=ON; }

# build FOLDER [TARGET] is silent when there is nothing to do. Two builds of one folder take turns.
build() {
  local idle='^(ninja: no work to do|\[0/[0-9]+\] Re-checking globbed|\[ *[0-9]+%\] Built target)'
  local command=(cmake --build "$1" --parallel "$(cores)" --target "${2:-all}")
  type -P flock >/dev/null && command=(flock "$1" "${command[@]}")
  "${command[@]}" </dev/null | { grep --line-buffered -Ev "$idle" >&2 || true; }
}

# Debian's modules are installed for Debian's interpreter, which need not be the first on the PATH.
python() {
  if [[ -e /etc/debian_version && -x /usr/bin/python3 ]]; then /usr/bin/python3 -B "$@"; else python3 -B "$@"; fi
}
