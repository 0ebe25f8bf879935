# shellcheck shell=bash
# Sourced by this binding's scripts. It puts libwcl and its headers where cgo looks first.
# shellcheck source=bindings/setup.sh
source "$(dirname "$(readlink -f "$0")")/../setup.sh"

from_conda go go
export CGO_ENABLED=1 CC=${CC:-cc}
copy_headers native/include
copy_shared_library native/lib
