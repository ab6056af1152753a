#!/usr/bin/env bash
# Writes tests/releases/VERSION with the published binaries: files that every later version must open. Run it once for a release,
# and never change what it wrote. The key in there is public, and has only ever held GAS on a private network.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
PATH=$PWD/../../artifacts/linux-x64:$PWD/../../artifacts/devnet:$PATH
scratch=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$scratch"' EXIT
await() { timeout 100 sh -c "until grep -qs 'ready$' '$1'; do sleep 0.1; done"; }
version=$(edgenode --version)
mkdir "$version"
cd "$version"
export EDGENODE_DATA=data

edgenode init
edgenode init --data "$scratch/device"
device=$(edgenode key address --data "$scratch/device")
edgenode-devnet run --dir "$scratch/network" --validators 4 --block-ms 200 --prefill 20 --handovers 2 --fund "$(edgenode key address)" >"$scratch/network.log" 2>&1 &
await "$scratch/network.log"
cp "$scratch/network/network.json" data
cp data/network.json "$scratch/device"
cat >"$scratch/device/edgenode.toml" <<'TOML'
network = "network.json"
anchor.via = "mqtt"
mqtt.broker = "mqtt://127.0.0.1:28883"
web.enabled = false
TOML
cat >data/edgenode.toml <<TOML
network = "network.json"

[device]
name = "Pharmacy"
time_zone = "Europe/Berlin"

[[stream]]
name = "freezer"
title = "Freezer 1"
about = { site = "Back room" }
limits = ["temperature at most -15 °C"]

[gateway]
devices = ["$device"]

[store]
sync_every = "1s"

[anchor]
every = "1d"
max_fee = 0.1

[mqtt]
listen = "127.0.0.1:28883"

[web]
enabled = false

[[source]]
type = "mqtt"
topic = "door"
time_field = "at"

[[source]]
type = "mqtt"
topic = "freezer"
units = { temperature = "°C" }
TOML

heading='time,temperature (°C),open,note'
first=$'2026-03-02T00:00:00Z,4.10,false,\n2026-03-02T00:10:00Z,#FAILED,true,\'=1+1\n2026-03-02T00:20:00.250Z,-0.333333333333,,défrost'
second=$'2026-03-02T00:30:00Z,123456789012345678901234.5,false,ok\n2026-03-02T00:25:00Z,4,false,ok'
for rows in "$first" "$second"; do
  # Stopping the first node checkpoints the volume.
  if [[ -n ${node:-} ]]; then kill "$node" && wait "$node" && rm "$scratch/node.log"; fi
  edgenode run 2>"$scratch/node.log" &
  node=$!
  await "$scratch/node.log"
  printf '%s\n' "$heading" "$rows" | edgenode import - --stream fridge
  mosquitto_pub -h 127.0.0.1 -p 28883 -q 1 -t door -m "{\"at\":$((1772409600 + SECONDS)),\"open\":true}"
  edgenode anchor --wait
done
printf '%s\n' "$heading" "$first" "$second" >fridge.csv

# An alarm that is acknowledged and still open, and a note.
mosquitto_pub -h 127.0.0.1 -p 28883 -q 1 -t freezer -m '{"temperature":-20.5}'
mosquitto_pub -h 127.0.0.1 -p 28883 -q 1 -t freezer -m '{"temperature":-9.5}'
alarm=$(timeout 100 sh -c "until edgenode alarms --json | grep -oP '\"id\": *\"\\K\\w+'; do sleep 0.1; done")
edgenode ack "$alarm" --note 'The door was ajar.'
edgenode note 'Moved the stock.' --stream freezer
edgenode anchor --wait

# Another device's log, of which this node keeps the copy.
edgenode import fridge.csv --stream tank --data "$scratch/device"
edgenode anchor --wait --data "$scratch/device"
edgenode prove --stream tank --device "$device" -o tank.proof

edgenode prove --stream freezer -o freezer.proof
edgenode report --stream freezer -o freezer.html
edgenode prove --stream fridge -o fridge.proof
edgenode encode fridge.csv --layout rows -o rows.entl
edgenode encode fridge.csv --layout packed -o packed.entl

# The node is killed with a transaction pending, commits in its write-ahead file and a reading in its journal.
mosquitto_pub -h 127.0.0.1 -p 28883 -q 1 -t door -m '{"at":1772413200,"open":false}'
edgenode-devnet policy --dir "$scratch/network" --fee-per-byte 100000 --exec-fee-factor 30
edgenode anchor
mosquitto_pub -h 127.0.0.1 -p 28883 -q 1 -t door -m '{"at":1772416800,"open":true}'
edgenode export --stream door >door.csv
edgenode backup -o - | gzip -9 >backup.tar.gz
kill -KILL "$node"
rm data/control.sock data/store/reserve
