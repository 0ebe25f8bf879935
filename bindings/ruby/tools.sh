# shellcheck shell=bash
# Sourced by this binding's scripts. It puts libwcl where the gem looks first.
# shellcheck source=bindings/setup.sh
source "$(dirname "$(readlink -f "$0")")/../setup.sh"

install_packages ruby
export LC_ALL=C.UTF-8
copy_changed "$engine/libwcl.so" lib/wcl/native/libwcl.so
copy_licences lib/wcl/native/licenses
