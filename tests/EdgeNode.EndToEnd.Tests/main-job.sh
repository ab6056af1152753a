#!/usr/bin/env bash
# The main job with whichever edgenode and edgenode-devnet are on the PATH, in the working folder. It prints the verified readings.
# The arguments are put before 'edgenode run'.
set -euo pipefail
trap 'kill $(jobs -p) 2>/dev/null; wait' EXIT

await() {
  until grep -qs 'ready$' "$1"; do
    if ! kill -0 $! || ((SECONDS > 100)); then cat "$1" >&2 && return 1; fi
    sleep 0.05
  done
}

edgenode init >&2
edgenode-devnet run --dir network --validators 1 --block-ms 200 --fund "$(edgenode key address)" >network.log 2>&1 &
await network.log
configuration=$(edgenode init --network network/network.json | sed -n 's/^Configuration *//p')
printf '[mqtt]\nenabled = false\n[web]\nenabled = false\n' >>"$configuration"
"$@" edgenode run 2>node.log &
await node.log
edgenode import readings.csv --stream tank >&2
edgenode anchor --wait >&2
edgenode status | grep -q '^Node *running'
edgenode prove --stream tank -o tank.proof >&2
edgenode verify tank.proof --network network/network.json --csv
