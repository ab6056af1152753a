#!/usr/bin/env bash
# Builds one benchmark suite in Release and runs it. It needs the .NET SDK alone, on a PC or a Raspberry Pi.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
suite=${1:-}
project="EdgeNode.Benchmarks.${suite^}"

if [[ -z $suite || ! -f $here/$project/$project.csproj ]]; then
  suites=("$here"/EdgeNode.Benchmarks.*/)
  suites=("${suites[@]%/}")
  suites=("${suites[@]##*.}")
  echo "Usage: benchmarks/run.sh SUITE [options]. The suites: ${suites[*],,}. See docs/performance.md." >&2
  exit 2
fi

if ! command -v dotnet >/dev/null; then
  echo "The benchmarks need the .NET 10 SDK, and 'dotnet' is not on the PATH." >&2
  exit 3
fi

echo "Building $project" >&2
dotnet build "$here/$project" --configuration Release --nologo --verbosity quiet --disable-build-servers >&2
exec dotnet "$here/../artifacts/bin/$project/release/$project.dll" "${@:2}"
