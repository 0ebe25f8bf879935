# shellcheck shell=bash
# Sourced by the scripts of this binding and of the playground. The package holds the engine of build-wasm/.
# shellcheck source=scripts/port.sh
source "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../../scripts/port.sh"

source_folder=$root/bindings/javascript
package_archive=$root/dist/wcl-wasm-$(project_version).tgz
# A project that has installed the package, as a user's would.
user_project=$root/.cache/bindings/javascript

install_package() {
  "$source_folder/package"
  rm -rf "$user_project"
  mkdir -p "$user_project"
  npm install --silent --no-audit --no-fund --prefix "$user_project" "$package_archive" >&2
}
