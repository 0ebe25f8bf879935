# shellcheck shell=bash
# Sourced by this binding's scripts. It puts libwcl where the project packs it from.
# shellcheck source=bindings/setup.sh
source "$(dirname "$(readlink -f "$0")")/../setup.sh"

# Later SDKs do not bring the reference assemblies of netstandard2.1, and would have to download them.
from_conda dotnet dotnet-sdk=8
if ! command -v dotnet >/dev/null; then
  export DOTNET_ROOT=$tools/dotnet/lib/dotnet DOTNET_LTTNG=0
  PATH=$DOTNET_ROOT:$PATH
fi
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE=1 \
  DOTNET_GENERATE_ASPNET_CERTIFICATE=false DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1
# No build server is to outlive the script.
export MSBUILDDISABLENODEREUSE=1 UseSharedCompilation=false
copy_changed "$engine/libwcl.so" "native/linux-$(uname -m | sed 's/x86_64/x64/; s/aarch64/arm64/')/native/libwcl.so"
copy_licences native/licenses

# The analysers run in the build, and each warning is an error.
build_tests() {
  dotnet build tests --configuration Release --verbosity quiet -warnaserror -consoleLoggerParameters:NoSummary >&2
}

run_tests() { XDG_DATA_HOME=$work dotnet tests/bin/Release/net8.0/Wcl.Tests.dll "$@"; }
