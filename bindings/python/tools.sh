# shellcheck shell=bash
# Sourced by this binding's scripts. It puts an environment with requirements.txt first on the PATH.
# shellcheck source=bindings/setup.sh
source "$(dirname "$(readlink -f "$0")")/../setup.sh"

install_packages python
wanted=$(cat requirements.txt "$scripts/requirements.txt")
if [[ ! -e $tools/python/installed || $(<"$tools/python/installed") != "$wanted" ]]; then
  python -m venv "$tools/python"
  retry "$tools/python/bin/pip" install --quiet --disable-pip-version-check --requirement requirements.txt
  echo "$wanted" >"$tools/python/installed"
fi
export PATH=$tools/python/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1

install_wheel() {
  ./package
  pip install --quiet --force-reinstall "$dist/wcl-$version"-*.whl
}
