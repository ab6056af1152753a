# shellcheck shell=bash disable=SC2154
# The story of demo.sh, which sources this file once the network runs. Two files stand in for the probe and the door's contact.

# show FILE JSON: what a simulated sensor gives from now on.
show() { echo "$2" >"$work/next" && mv "$work/next" "$work/$1"; }

temperatures() {
  for value; do
    show probe "{\"temperature\": $value}"
    sleep 0.4
  done
}

# await_message STATE: waits until the person on duty has been told so, and prints the message.
await_message() {
  local tries=0
  until grep -s -m 1 "^$1: " "$work/messages.txt"; do
    ((++tries < 300)) || fail "no alarm was $1: $(cat "$work/node.log")"
    sleep 0.1
  done
}

now() { date -u +%Y-%m-%dT%H:%M:%S.%3NZ; }

show probe '{"temperature": 4.6}'
show door '{"closed": true}'
start_node <<'TOML'
[device]
name = "Demo pharmacy"

[[source]]
type = "exec"
stream = "fridge"
command = ["cat", "../probe"]
every = "200ms"
channels.temperature = { unit = "°C" }

[[source]]
type = "exec"
stream = "door"
command = ["cat", "../door"]
every = "200ms"

# A real fridge is allowed 15 minutes.
[[stream]]
name = "fridge"
title = "Vaccine fridge (simulated)"
limits = ["temperature between 2 and 8 except for 2s"]

[[notify]]
type = "exec"
command = ["sh", "-c", 'echo "$EDGENODE_ALARM_STATE: $EDGENODE_ALARM_TEXT" >>../messages.txt']
TOML

step "The fridge is cold, and must stay between 2 and 8 °C"
temperatures 4.6 4.8
began=$(now)
temperatures 4.7 4.5 4.4
last_cold=$(now)
temperatures 4.6 4.7
"$edgenode" anchor --wait --timeout 40s

step "The door is left ajar, the fridge warms, and the alarm arrives"
show door '{"closed": false}'
temperatures 5.4 6.5 7.6 8.7 9.8 10.9 11.8 12.5
await_message raised

step "Someone closes the door, and notes what they did"
show door '{"closed": true}'
alarm=$("$edgenode" alarms --json | sed -n 's/.*"id": "\(.*\)".*/\1/p')
"$edgenode" ack "$alarm" --note "The door was ajar. Closed it and checked the stock." >/dev/null
await_message acknowledged
temperatures 11.1 9.2 7.4 6.1 5.2 4.9
await_message cleared
ended=$(now)

step "Anchoring over Neo's peer-to-peer protocol, and writing the report"
sleep 1
"$edgenode" anchor --wait --timeout 40s
"$edgenode" report --stream fridge --from "$began" --to "$ended" -o "$work/report.html"
"$edgenode" prove --stream fridge -o "$proof" &>>"$work/prove.log"
"$edgenode" prove --stream fridge --to "$last_cold" -o "$work/trimmed.proof" &>>"$work/prove.log"
stop_all

step "With the node and the network stopped, the inspector checks the report"
must_fail "$work/report.html"
tail -n +2 "$work/verdict.txt"

step "The owner lowers the peak in a copy of the report"
sed 's/12\.5/7.5/g' "$work/report.html" >"$work/forged.html"
must_fail "$work/forged.html"

step "The owner changes the warm readings in a copy of the proof"
"$root/scripts/forge-proof.sh" "$edgenode" "$proof" "$work/forged.proof" 's/,(8|9|1[0-9])\.[0-9]$/,5.0/'
must_fail "$work/forged.proof"

step "The owner hands over a true proof that ends before the fridge warmed"
must_fail "$work/trimmed.proof" --from "$began" --to "$ended"

step "Open the report in a browser"
echo "$work/report.html"
