#!/usr/bin/env bash
# Builds one benchmark suite in Release and runs it. It needs the .NET SDK alone, on a PC or a Raspberry Pi.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
suite=${1:-}
project="EdgeNode.Benchmarks.${suite^}"

# Puts the tables of each suite's last whole run between that suite's two marks in docs/performance.md.
update_docs() {
  local results=$here/../artifacts/bench page=$here/../docs/performance.md tables name
  for tables in "$results"/*.md; do
    if [[ ! -f $tables ]]; then
      echo "There are no results in artifacts/bench. Run a suite first." >&2
      exit 2
    fi

    name=$(basename "$tables" .md)
    sed -i -e "/^<!-- begin $name -->$/,/^<!-- end $name -->$/{/^<!-- /!d}" -e "/^<!-- begin $name -->$/r $tables" "$page"
    echo "Put the figures of $name into docs/performance.md" >&2
  done

  if [[ -f $results/codec.svg ]]; then
    cp "$results/codec.svg" "$here/../docs/codec.svg"
  fi
}

if [[ $suite == docs ]]; then
  update_docs
  exit
fi

if [[ -z $suite || ! -f $here/$project/$project.csproj ]]; then
  suites=("$here"/EdgeNode.Benchmarks.*/)
  suites=("${suites[@]%/}")
  suites=("${suites[@]##*.}")
  echo "Usage: benchmarks/run.sh SUITE [options], or benchmarks/run.sh docs. The suites: ${suites[*],,}. See docs/performance.md." >&2
  exit 2
fi

if ! command -v dotnet >/dev/null; then
  echo "The benchmarks need the .NET 10 SDK, and 'dotnet' is not on the PATH." >&2
  exit 3
fi

echo "Building $project" >&2
dotnet build "$here/$project" --configuration Release --nologo --verbosity quiet --disable-build-servers >&2
exec dotnet "$here/../artifacts/bin/$project/release/$project.dll" "${@:2}"
