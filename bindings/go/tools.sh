# shellcheck shell=bash
# Sourced by this binding's scripts. It puts libwcl and its headers where cgo looks first.
# shellcheck source=bindings/setup.sh
source "$(dirname "$(readlink -f "$0")")/../setup.sh"

from_conda go go
export CGO_ENABLED=1 CC=${CC:-cc}
copy_headers native/include
copy_licences native/licenses
copy_changed "$engine/libwcl.a" native/lib/libwcl-engine.a
# What cgo links as libwcl is a linker script, which adds the libraries that this build of the engine needs.
printf 'INPUT(-lwcl-engine %s)\n' "$(sed -n 's/-pthread//; s/^Libs.private: //p' "$engine/generated/wcl.pc")" >native/lib/libwcl.a
