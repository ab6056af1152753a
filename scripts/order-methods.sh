#!/usr/bin/env bash
# Writes src/EdgeNode.Cli/MethodOrder.txt: the methods that a node and an import run, which the AOT compiler then puts side by side.
# The kernel maps a binary 64 kB at a time, so scattered among the rest they would hold nearly all of its code in memory.
# Run it after ./test.sh, whenever 'benchmarks/run.sh footprint' has grown. A name that has gone is ignored, so an old list does no harm.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/dotnet.sh
published=${1:-artifacts/publish/linux-x64}
devnet=${EDGENODE_DEVNET_BINARY:-artifacts/devnet/edgenode-devnet}
broker=18830 web=18080
scratch=$(mktemp -d)
trap 'jobs -p | xargs -r kill; wait; rm -rf "$scratch"' EXIT
export EDGENODE_DATA=$scratch/data

await() {
  until grep -qs 'ready$' "$1"; do
    kill -0 $! || { cat "$1" >&2 && return 1; }
    sleep 0.1
  done
}

# QEMU logs each piece of code when it first runs. It loads the binary at 0x4000000000.
edgenode=$published/edgenode
traced=(qemu-x86_64-static -cpu max -d in_asm -D "$scratch/%d.trace" "$edgenode")

"$edgenode" init >/dev/null
"$devnet" run --dir "$scratch/network" --block-ms 1000 --fund "$("$edgenode" key address)" >"$scratch/network.log" 2>&1 &
await "$scratch/network.log"
cat >"$EDGENODE_DATA/edgenode.toml" <<TOML
network = '$scratch/network/network.json'
mqtt.listen = '127.0.0.1:$broker'
web.listen = '127.0.0.1:$web'
source = [{ type = 'system', every = '1s' }, { type = 'mqtt', topic = 'room' }]
stream = [{ name = 'room', limits = ['temperature between 2 and 8 except for 15m'] }]
TOML
{ echo 'time,temperature (°C)' && seq -f '2026-01-01 00:00:%02g,4.5' 0 59; } >"$scratch/readings.csv"
"${traced[@]}" import "$scratch/readings.csv" --stream file --json >/dev/null

"${traced[@]}" run >"$scratch/node.log" 2>&1 &
await "$scratch/node.log"
mosquitto_sub -h 127.0.0.1 -p $broker -t '#' >/dev/null &
for _ in 1 2; do
  for second in {1..35}; do echo "{\"temperature\":4.$second,\"humidity\":51}" && sleep 1; done | mosquitto_pub -h 127.0.0.1 -p $broker -t room -q 1 -l
  "$edgenode" anchor --wait >/dev/null
  "$edgenode" status >/dev/null
  "$edgenode" export --stream room >/dev/null
  curl --silent --fail --noproxy '*' "http://127.0.0.1:$web/"{,metrics,healthz} >/dev/null
done

# Sorted by address, each piece of code follows the symbol of its method. The prefixes leave out native code, which the compiler does not place.
{
  nm --defined-only "$published/edgenode.dbg" | sed -n 's/^00000000\([0-9a-f]*\) [tT] /\1 0 /p'
  sed -n 's/^0x40\([0-9a-f]\{8\}\):.*/\1 1/p' "$scratch"/*.trace
} | LC_ALL=C sort -u | awk '$2 == 0 { method = $3 } $2 == 1 { print method }' |
  grep -E '^(<Boxed>)?(EdgeNode|edgenode|S_P|System|Microsoft|Internal|LiteDB|MQTTnet|Tomlyn|Neo|K4os|BouncyCastle)_' | LC_ALL=C sort -u >src/EdgeNode.Cli/MethodOrder.txt
