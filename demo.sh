#!/usr/bin/env bash
# The main job on a private Neo network: record, anchor, prove, verify, and refuse a forgery.
#   ./demo.sh                           this machine's load and memory
#   ./demo.sh FILE.csv [import options] a file of readings
#   ./demo.sh --contract                a contract that holds a fridge's readings
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=scripts/dotnet.sh
source "$root/scripts/dotnet.sh"
if [[ ${1:-} == --contract ]]; then exec "$root/scripts/demo-contract.sh"; fi

step() { printf '\n== %s\n' "$*"; }

fail() {
  echo "demo: $*" >&2
  exit 3
}

started=()
stop_all() {
  for ((i = ${#started[@]} - 1; i >= 0; i--)); do
    kill "${started[i]}" 2>/dev/null || true
    wait "${started[i]}" 2>/dev/null || true
  done
  started=()
}
trap stop_all EXIT
trap 'exit 130' INT TERM

# start LOG COMMAND...: runs a service in the background until it says that it is ready.
start() {
  local log=$1 tries=0
  : >"$log"
  "${@:2}" >"$log" 2>&1 &
  started+=($!)
  until grep -q 'ready$' "$log"; do
    if ! kill -0 $! 2>/dev/null || ((++tries > 600)); then fail "$2 did not start: $(cat "$log")"; fi
    sleep 0.1
  done
}

# number FILE OFFSET BYTES: a little-endian number.
number() { od -An -j "$2" -N "$3" -t "u$3" "$1" | tr -d ' '; }

# Does what a forger would: decodes the proof's first batch, changes one value, and puts the batch back.
forge() {
  local proof=$1 forged=$2 at=5 body length rows size shifted
  while :; do
    body=$((at + 2)) length=$(number "$proof" $((at + 1)) 1)
    if ((length >= 253)); then
      size=$((length == 253 ? 2 : 4))
      length=$(number "$proof" "$body" "$size") body=$((body + size))
    fi
    (($(number "$proof" "$at" 1) == 4)) && break
    at=$((body + length))
  done

  dd if="$proof" of="$work/batch" iflag=skip_bytes,count_bytes skip="$body" count="$length" status=none
  rows=$(LC_ALL=C grep -abo $'ENTL\x01' "$work/batch" | sed -n '1s/:.*//p')
  tail -c +$((rows + 1)) "$work/batch" >"$work/rows"
  "$edgenode" decode "$work/rows" >"$work/true.csv"
  sed -E '2{s/[0-8](,|$)/9\1/;t;s/9(,|$)/8\1/;t;s/[^,]*$/0/}' "$work/true.csv" >"$work/false.csv"
  echo "was: $(sed -n 2p "$work/true.csv")"
  echo "now: $(sed -n 2p "$work/false.csv")"
  "$edgenode" encode "$work/false.csv" --layout packed -o "$work/rows" &>/dev/null

  size=$((rows + $(wc -c <"$work/rows")))
  {
    head -c $((at + 1)) "$proof"
    if ((size < 253)); then set -- 0; elif ((size < 65536)); then printf '\375' && set -- 0 8; else printf '\376' && set -- 0 8 16 24; fi
    for shifted; do printf '%b' "\\0$(printf %o $((size >> shifted & 255)))"; done
    head -c "$rows" "$work/batch"
    cat "$work/rows"
    tail -c +$((body + length + 1)) "$proof"
  } >"$forged"
}

if [[ ${1:-} == -* ]]; then
  sed -n '2,5s/^# //p' "${BASH_SOURCE[0]}"
  exit 0
elif (($#)) && [[ ! -f $1 ]]; then
  echo "demo: there is no file $1" >&2
  exit 2
fi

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
network=$work/network/network.json proof=$work/readings.proof
export EDGENODE_DATA=$work/device

step "Making a device key"
"$edgenode" init >/dev/null
device=$("$edgenode" key address)
echo "The device is $device."

step "Starting a private network of the reference Neo node, and giving the device some GAS"
start "$work/network.log" "$devnet" run --dir "$work/network" --block-ms 500 --fund "$device"

step "Starting the node"
cat >"$EDGENODE_DATA/edgenode.toml" <<TOML
network = "../network/network.json"

# Off, so that the demo takes no fixed port.
[web]
enabled = false

[mqtt]
enabled = false

[[source]]
type = "system"
every = "200ms"
TOML
start "$work/node.log" "$edgenode" run

if (($#)); then
  stream=$(basename "${1%.*}")
  step "Recording $1"
  "$edgenode" import "$@" --stream "$stream"
else
  stream=system
  step "Recording this machine's readings for three seconds"
  sleep 3
  "$edgenode" export --stream "$stream" | sed -n 1,4p
fi

step "Anchoring over Neo's peer-to-peer protocol"
"$edgenode" anchor --wait --timeout 40s

step "Writing a proof"
"$edgenode" prove --stream "$stream" -o "$proof"

step "Stopping the node and the network"
stop_all

step "Verifying the proof, offline"
"$edgenode" verify "$proof" --network "$network" --device "$device"

step "Changing one value in a copy of the proof, and verifying that"
forge "$proof" "$work/forged.proof"
status=0
"$edgenode" verify "$work/forged.proof" --network "$network" --device "$device" || status=$?
((status == 1)) || fail "the forgery should have been refused with status 1, not $status"

step "Done"
echo "The proof is $proof"
echo "Check it again, or add --csv for the readings:"
printf '  %q verify %q --network %q\n' "$edgenode" "$proof" "$network"
