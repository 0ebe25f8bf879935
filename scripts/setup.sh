# Sourced by the other scripts. Standard output is theirs, so progress goes to standard error.
set -euo pipefail
root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)

say() { printf 'wcl: %s\n' "$*" >&2; }

# install_packages PURPOSE... installs what is missing of those lines of packages.txt.
install_packages() {
  local purpose package wanted=() missing=() installed as_root=()
  for purpose; do
    read -ra wanted <<<"${wanted[*]} $(sed -n "s/^$purpose: //p" "$root/scripts/packages.txt" | tr '\n' ' ')"
  done
  if ! grep -qsx 'VERSION_CODENAME=bookworm' /etc/os-release; then
    [[ -e $root/build/wcl ]] ||
      say "this is not Debian 12, so nothing is installed. You need your system's equivalents of: ${wanted[*]}"
    return
  fi
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "${wanted[@]}" 2>/dev/null || true)
  for package in "${wanted[@]}"; do
    [[ $'\n'$installed$'\n' == *$'\n'"installed $package"$'\n'* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || { say "as root, run: apt-get install ${missing[*]}"; exit 2; }
    as_root=(sudo)
  fi
  say "installing${as_root:+ with sudo}: ${missing[*]}"
  "${as_root[@]}" apt-get update -qq >&2 </dev/null || say "the package lists could not all be refreshed"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    "${missing[@]}" >&2 </dev/null
}

# configure FOLDER [CMAKE-OPTION...] sets up a build folder, unless that is done.
configure() {
  local folder=$1 generator=()
  shift
  [[ -e $folder/build.ninja || -e $folder/Makefile ]] && return
  [[ ! -e $folder/CMakeCache.txt ]] && command -v ninja >/dev/null && generator=(-G Ninja)
  say "configuring $folder"
  cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=WARNING "$@" >&2 </dev/null
}

# build FOLDER [TARGET] is silent when there is nothing to do.
build() {
  local idle='^(ninja: no work to do|\[0/[0-9]+\] Re-checking globbed|\[ *[0-9]+%\] Built target)'
  flock "$1" cmake --build "$1" --parallel "$(nproc)" --target "${2:-all}" </dev/null |
    { grep --line-buffered -Ev "$idle" >&2 || true; }
}

# Debian's modules are installed for Debian's interpreter, which need not be the first on the PATH.
python() {
  if [[ -x /usr/bin/python3 ]]; then /usr/bin/python3 -B "$@"; else python3 -B "$@"; fi
}
