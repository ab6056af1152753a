#!/usr/bin/env bash
# A fridge's limits become a contract on a private Neo network, which then holds its temperature and counts a breach.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck source=scripts/dotnet.sh
source "$root/scripts/dotnet.sh"
# shellcheck source=scripts/demo-setup.sh
source "$root/scripts/demo-setup.sh"
cd "$work"

step "Starting a private network with an RPC server, and giving a new device some GAS"
"$edgenode" init >/dev/null
coproc "$devnet" run --dir network --block-ms 300 --rpc --fund "$("$edgenode" key address)" 2>network.log
network_process=$!
trap 'kill "$network_process" 2>/dev/null || true' EXIT
trap 'exit 130' INT TERM
read -r -t 60 _ <&"${COPROC[0]}" || fail "the network did not start: $(cat network.log)"

cat >device/edgenode.toml <<TOML
network = "../network/network.json"

[[stream]]
name = "fridge"
limits = ["temperature between 2 and 8 except for 15m"]
TOML
"$edgenode" chain state

step "Compiling 'temperature between 2 and 8 except for 15m', and deploying it"
"$edgenode" contract compile --stream fridge -o .
"$edgenode" chain inspect fridge.nef | sed -n 1,10p
contract=$("$edgenode" contract deploy fridge.nef --json | sed -n 's/.*"hash": "\(.*\)".*/\1/p')
echo "contract = \"$contract\"" | tee -a device/edgenode.toml

step "Recording a door that is open for 5 minutes, and a failure of 25"
minute=0
{
  echo "time,temperature"
  for value in 4.4 9.1 4.6 4.5 8.7 10.2 11.8 12.5 9.9 6.0 4.8 4.50; do
    printf '2026-01-01T09:%02d:00Z,%s\n' "$minute" "$value"
    minute=$((minute + 5))
  done
} >fridge.csv
"$edgenode" import fridge.csv --stream fridge
"$edgenode" anchor --wait --timeout 40s
"$edgenode" status | grep Contract

step "Asking the contract for the latest temperature, as [time in ms, mantissa, scale], and for the breaches"
"$edgenode" contract invoke "$contract" latest temperature
"$edgenode" contract invoke "$contract" breaches

step "Offering it a reading that the device did not sign"
status=0
"$edgenode" contract invoke "$contract" record 9 1767261600000 '[["temperature", 45, 1]]' "$(printf '1%.0s' {1..128})" || status=$?
((status == 1)) || fail "the forgery should have been refused with status 1, not $status"

step "Done"
echo "The contract is $PWD/fridge.nef"
