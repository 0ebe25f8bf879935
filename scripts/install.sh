# shellcheck shell=bash
# Installs what packages.txt lists. setup.sh sources this, after it has set these two.
: "${root:?}" "${scripts:?}"

# passes CHECK tells whether this system has what a check of packages.txt asks for.
passes() {
  local name=${1#*:}
  case $1 in
    command:*) type -P "$name" ;;
    module:*) pkg-config --exists "$name" ;;
    header:*) "${CXX:-c++}" -x c++ -E - <<<"#include <$name>" ;;
    python:*) python -c "import $name" ;;
    optional) true ;;
    *) false ;;
  esac >/dev/null 2>&1
}

# offered 'A|B' prints the first of the packages that apt can install.
offered() {
  local package
  for package in ${1//|/ }; do
    [[ $(LC_ALL=C apt-cache policy "$package") =~ Candidate:\ [0-9] ]] && echo "$package" && return
  done
  return 1
}

# install_with_apt PACKAGE... uses sudo only if it must.
install_with_apt() {
  local package as_root=() chosen=() unknown=()
  if ((EUID != 0)); then
    type -P sudo >/dev/null || stop "as root, run: apt-get install ${*##*|}"
    as_root=(sudo)
  fi
  say "installing${as_root:+ with sudo}: $*"
  "${as_root[@]}" apt-get update -qq >&2 </dev/null || say "the package lists could not all be refreshed"
  for package; do
    chosen+=("$(offered "$package")") || unknown+=("$package")
  done
  ((${#unknown[@]} == 0)) || stop "apt offers no package named: ${unknown[*]}"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    "${chosen[@]}" >&2 </dev/null
}

# install_packages PURPOSE... installs what is missing for those purposes. Without apt, it stops with the list.
install_packages() {
  local purpose package check name installed="" has_apt=false missing=() lines=()
  if type -P apt-get dpkg-query >/dev/null; then
    has_apt=true
    installed=$(dpkg-query -W -f '<${db:Status-Status} ${Package}>')
  fi
  while read -r purpose package check; do
    [[ -n $purpose && " $* " == *" $purpose "* && " ${missing[*]-} " != *" $package "* ]] || continue
    for name in ${package//|/ }; do
      [[ $installed == *"<installed $name>"* ]] && continue 2
    done
    # With apt, only a program may come from elsewhere. A library or module must fit the other packages.
    if [[ $has_apt == false || $check == command:* ]] && passes "$check"; then continue; fi
    missing+=("$package")
    lines+=("$(printf '\n  %-45s (in Debian: %s)' "${check/:/ }" "${package%%|*}")")
  done <"$scripts/packages.txt"
  ((${#missing[@]})) || return 0
  [[ $has_apt == true ]] || stop "this system has no apt. Please install what is missing:$(printf %s "${lines[@]}")"
  install_with_apt "${missing[@]}"
}

# Installs the Python tools of requirements.txt into build-tools/, unless they are there.
install_python_tools() {
  local folder=$root/build-tools
  cmp -s "$scripts/requirements.txt" "$folder/requirements.txt" && return
  say "installing the tools of scripts/requirements.txt into $folder"
  python -m venv --clear "$folder"
  "$folder/bin/pip" install --quiet --disable-pip-version-check --requirement "$scripts/requirements.txt" >&2
  cp "$scripts/requirements.txt" "$folder"
}

# install_node_packages FOLDER installs the packages of that folder of the project, unless they are there.
install_node_packages() {
  local folder=$root/$1
  install_packages node
  [[ $folder/node_modules/.package-lock.json -nt $folder/package-lock.json ]] ||
    npm --prefix "$folder" ci --no-audit --no-fund >&2
}

# retry COMMAND... is for downloads, which can fail for a moment.
retry() {
  "$@" || { sleep 5 && "$@"; } || { sleep 20 && "$@"; }
}

# install_from_conda PREFIX PACKAGE... installs conda-forge's packages into that folder, unless they are there.
install_from_conda() {
  local prefix=$1
  shift
  [[ -e $prefix/installed && $(<"$prefix/installed") == "$*" ]] && return
  type -P micromamba >/dev/null || stop "please install $*, or micromamba, with which this script fetches that"
  say "installing from conda-forge: $*"
  rm -rf "$prefix"
  retry micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "$@" >&2
  echo "$*" >"$prefix/installed"
}
