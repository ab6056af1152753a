#!/usr/bin/env bash
# Builds the edgenode of a released version from its commit into artifacts/releases/VERSION, unless it is there already.
# It is a plain framework build, which is quick. Tests run it beside today's binary.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/dotnet.sh
version=$1 commit=$2
output=artifacts/releases/$version

[[ ! -x $output/edgenode ]] || exit 0
if ! git cat-file -e "$commit^{commit}"; then
  echo "This checkout's history lacks commit $commit, so the tests that need version $version are skipped."
  exit 0
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
git archive "$commit" | tar -x -C "$scratch"
dotnet build "$scratch/src/EdgeNode.Cli" --configuration Release -p:RunAnalyzers=false
mkdir -p artifacts/releases
rm -rf "$output"
mv "$scratch/artifacts/bin/EdgeNode.Cli/release" "$output"
