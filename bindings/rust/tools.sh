# shellcheck shell=bash
# Sourced by this binding's scripts. It puts libwcl.a where the build script of wcl-sys looks first.
# shellcheck source=bindings/setup.sh
source "$(dirname "$(readlink -f "$0")")/../setup.sh"

from_conda cargo rust
export CARGO_TARGET_DIR=$work CARGO_TERM_QUIET=true
copy_changed "$engine/libwcl.a" wcl-sys/native/lib/libwcl.a
copy_changed "$engine/generated/wcl.pc" wcl-sys/native/lib/pkgconfig/wcl.pc
copy_licences wcl-sys/native/licenses
