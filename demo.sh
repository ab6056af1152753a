#!/usr/bin/env bash
# The main job on a private Neo network: record, anchor, prove, verify, and refuse a forgery.
#   ./demo.sh                           a simulated fridge warms: the alarm, a note and the report
#   ./demo.sh FILE.csv [import options] a file of readings
#   ./demo.sh --contract                a contract that holds a fridge's readings
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=scripts/dotnet.sh
source "$root/scripts/dotnet.sh"
if [[ ${1:-} == --contract ]]; then exec "$root/scripts/demo-contract.sh"; fi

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

# must_fail FILE OPTIONS...: verifies a proof or a report, and shows the answer.
must_fail() {
  local status=0
  "$edgenode" verify "$@" --network "$network" --device "$device" >"$work/verdict.txt" || status=$?
  head -n 1 "$work/verdict.txt"
  ((status == 1)) || fail "verify should have ended with status 1, not $status"
}

# Its configuration comes from standard input. The page and MQTT are off, so that the demo takes no fixed port.
start_node() {
  step "Starting the node"
  { printf '%s\n' 'network = "../network/network.json"' '[web]' 'enabled = false' '[mqtt]' 'enabled = false' && cat; } >"$EDGENODE_DATA/edgenode.toml"
  start "$work/node.log" "$edgenode" run
}

prove_file() {
  local stream
  stream=$(basename "${1%.*}")
  start_node </dev/null

  step "Recording $1"
  "$edgenode" import "$@" --stream "$stream"

  step "Anchoring over Neo's peer-to-peer protocol"
  "$edgenode" anchor --wait --timeout 40s

  step "Writing a proof"
  "$edgenode" prove --stream "$stream" -o "$proof"

  step "Stopping the node and the network"
  stop_all

  step "Verifying the proof, offline"
  "$edgenode" verify "$proof" --network "$network" --device "$device"

  step "Changing one value in a copy of the proof, and verifying that"
  "$root/scripts/forge-proof.sh" "$edgenode" "$proof" "$work/forged.proof" '2{s/[0-8](,|$)/9\1/;t;s/9(,|$)/8\1/;t;s/[^,]*$/0/}'
  must_fail "$work/forged.proof"
}

if [[ ${1:-} == -* ]]; then
  sed -n '2,5s/^# //p' "${BASH_SOURCE[0]}"
  exit 0
elif (($#)) && [[ ! -f $1 ]]; then
  echo "demo: there is no file $1" >&2
  exit 2
fi

# shellcheck source=scripts/demo-setup.sh
source "$root/scripts/demo-setup.sh"
network=$work/network/network.json proof=$work/readings.proof

step "Making a device key"
"$edgenode" init >/dev/null
device=$("$edgenode" key address)
echo "The device is $device."

step "Starting a private network of the reference Neo node, and giving the device some GAS"
start "$work/network.log" "$devnet" run --dir "$work/network" --block-ms 500 --fund "$device"

if (($#)); then
  prove_file "$@"
else
  # shellcheck source=scripts/demo-fridge.sh
  source "$root/scripts/demo-fridge.sh"
fi

step "Done"
echo "The proof is $proof"
echo "Check it again, or add --csv for the readings:"
printf '  %q verify %q --network %q\n' "$edgenode" "$proof" "$network"
