# shellcheck shell=bash disable=SC2034,SC2154
# Sourced by the demos, which have set $root. It builds the two programs unless both are given, and makes the folder $work.

step() { printf '\n== %s\n' "$*"; }

fail() {
  echo "demo: $*" >&2
  exit 3
}

edgenode=${EDGENODE_BINARY:-$root/artifacts/bin/EdgeNode.Cli/release/edgenode}
devnet=${EDGENODE_DEVNET_BINARY:-$root/artifacts/bin/EdgeNode.DevNet/release/edgenode-devnet}
if [[ -z ${EDGENODE_BINARY:-} || -z ${EDGENODE_DEVNET_BINARY:-} ]]; then
  step "Building"
  for project in Cli DevNet; do
    (cd "$root" && dotnet build "src/EdgeNode.$project" --configuration Release --verbosity quiet --disable-build-servers -consoleLoggerParameters:NoSummary)
  done
fi

mkdir -p "$root/artifacts/demo"
work=$(mktemp -d "$root/artifacts/demo/XXXXXX")
export EDGENODE_DATA=$work/device
