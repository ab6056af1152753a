# shellcheck shell=bash
# Sourced by scripts that build: checks for the SDK, and lets the programs that it builds find it.
if ! command -v dotnet >/dev/null; then
  echo "The .NET 10 SDK is needed, and 'dotnet' is not on the PATH." >&2
  exit 3
fi

export DOTNET_ROOT=${DOTNET_ROOT:-$(dirname "$(readlink -f "$(command -v dotnet)")")}
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1
# Profiling for the JIT nearly doubles the time of a build, and no process here lives long enough to gain from it.
export DOTNET_TieredPGO=0
# For the same reason a method is optimized only after 4096 calls. The number is in hexadecimal.
export DOTNET_TC_CallCountThreshold=1000
