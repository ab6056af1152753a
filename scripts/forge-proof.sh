#!/usr/bin/env bash
# Does what a forger would, for the demo: decodes a proof's batches, edits the first in which a sed script changes a row, and puts it back.
#   scripts/forge-proof.sh EDGENODE PROOF FORGED SCRIPT
set -euo pipefail
edgenode=$1 proof=$2 forged=$3 script=$4
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# number OFFSET BYTES: a little-endian number in the proof.
number() { od -An -j "$1" -N "$2" -t "u$2" "$proof" | tr -d ' '; }

# Whether the record at $at, with $length bytes at $body, is a batch of readings that the script changes.
edit_batch() {
  (($(number "$at" 1) == 4)) || return 1
  dd if="$proof" of="$work/batch" iflag=skip_bytes,count_bytes skip="$body" count="$length" status=none
  ! grep -aqF 'edgenode.statements' "$work/batch" || return 1
  rows=$(LC_ALL=C grep -abo $'ENTL\x01' "$work/batch" | sed -n '1s/:.*//p')
  tail -c +$((rows + 1)) "$work/batch" >"$work/rows"
  "$edgenode" decode "$work/rows" >"$work/true.csv"
  sed -E "$script" "$work/true.csv" >"$work/false.csv"
  ! cmp -s "$work/true.csv" "$work/false.csv"
}

for ((at = 5; ; at = body + length)); do
  (($(number "$at" 1) != 0)) || { echo "The script changes no reading of $proof." >&2 && exit 3; }
  body=$((at + 2)) length=$(number $((at + 1)) 1)
  if ((length >= 253)); then
    size=$((length == 253 ? 2 : 4))
    length=$(number "$body" "$size") body=$((body + size))
  fi
  if edit_batch; then break; fi
done

paste -d '|' "$work/true.csv" "$work/false.csv" | awk -F '|' '$1 != $2 && !shown++ { print "was: " $1 "\nnow: " $2 }'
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
