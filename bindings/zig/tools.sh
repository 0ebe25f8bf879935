# shellcheck shell=bash
# Sourced by this binding's scripts. It puts libwcl and its headers where build.zig looks first.
# shellcheck source=bindings/setup.sh
source "$(dirname "$(readlink -f "$0")")/../setup.sh"

from_conda zig zig=0.15
copy_headers native/include
copy_licences native/licenses
copy_changed "$engine/libwcl.so" "native/lib/libwcl.so.${version%%.*}"
