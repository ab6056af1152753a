#!/usr/bin/env bash
# Installs what is missing, then runs the formatter, the analyzers, the linters and all tests, those of the published binary too.
# shellcheck disable=SC2317 # The steps are functions that check() calls.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
source scripts/dotnet.sh

native=linux-$(uname -m | sed 's/x86_64/x64/; s/aarch64/arm64/')
logs=artifacts/test
rm -rf "$logs"
mkdir -p "$logs"

# check NAME COMMAND...: runs one step, and shows its output only if it fails.
check() {
  local name=$1 began=$SECONDS
  if "${@:2}" >"$logs/$name.log" 2>&1 </dev/null; then
    printf 'ok     %-22s %3d s\n' "$name" $((SECONDS - began))
  else
    printf 'FAILED %-22s %3d s\n%s\n' "$name" $((SECONDS - began)) "$(tail -n 200 "$logs/$name.log")"
    touch "$logs/$name.failed"
    return 1
  fi
}

# The last line counts the tests, and each other step that failed.
report() {
  local total=0 failed=0 skipped=0 name summary
  local pattern='Total: ([0-9]+)(, Errors: ([0-9]+), Failed: ([0-9]+), Skipped: ([0-9]+))?'
  for log in "$logs"/*.log; do
    name=${log%.log} summary=$(grep -E '\.Tests +Total: ' "$log" || true)
    if [[ $name == *.Tests && $summary =~ $pattern ]]; then
      total=$((total + BASH_REMATCH[1] + BASH_REMATCH[3])) failed=$((failed + BASH_REMATCH[3] + BASH_REMATCH[4])) skipped=$((skipped + BASH_REMATCH[5]))
      grep -A1 -F '[SKIP]' "$log" | grep -v '^--$' || true
      ((BASH_REMATCH[3] + BASH_REMATCH[4] == 0)) || continue
    fi
    if [[ -e $name.failed ]]; then total=$((total + 1)) failed=$((failed + 1)); fi
  done

  dotnet build-server shutdown >/dev/null || true
  echo "$((total - failed - skipped)) passed, $failed failed$( ((skipped == 0)) || echo ", $skipped skipped")"
  exit $((failed > 0))
}

install() {
  scripts/need.sh chromium fonts-dejavu-core git gpiod iproute2 libsnappy-dev mosquitto mosquitto-clients prometheus shellcheck systemd tzdata &&
    scripts/need.sh python3-pymodbus python3-serial-asyncio socat swtpm tpm2-openssl &&
    { [[ $native == linux-arm64 ]] || scripts/qemu.sh --install; } &&
    { command -v npm || scripts/need.sh npm; } && npm ci --ignore-scripts --no-audit --no-fund && dotnet tool restore
}

lint() {
  mapfile -t scripts < <(grep -rlE '^#!.*(ba)?sh$|^# shellcheck shell=' --exclude-dir={.git,artifacts,node_modules} .)
  shellcheck --external-sources "${scripts[@]}" && npm run check
}

# Runs those of the named suites that nobody has taken yet.
run_suites() {
  for suite in "$@"; do
    if mkdir "$logs/$suite.taken" 2>/dev/null; then check "$suite" "artifacts/bin/EdgeNode.$suite/release/EdgeNode.$suite" -noColor || true; fi
  done
}

use_published() { export EDGENODE_BINARY=$PWD/artifacts/$native/edgenode EDGENODE_DEVNET_BINARY=$PWD/artifacts/devnet/edgenode-devnet; }

{ check install install && check lint lint; } &
check build dotnet build EdgeNode.sln --configuration Release || true
wait
[[ ! -e $logs/install.failed && ! -e $logs/build.failed ]] || report

# The build has run the analyzers and a test holds the order of usings, so the formatter need not compile anything.
check format dotnet format whitespace --folder --include src/ tests/ benchmarks/ --verify-no-changes &
if [[ $native != linux-arm64 ]] && check arm64-build scripts/qemu.sh --build-codec-tests; then
  # Emulation is slow, so this takes a third of the seeds, and only the time that the other steps leave over.
  EDGENODE_SEED_DIVISOR=3 check arm64.Codec.Tests nice -n 19 scripts/qemu.sh --codec-tests &
fi

{
  check release-0.1.0 scripts/build-release.sh 0.1.0 e56a130 || true
  # These need no published binary.
  run_suites {Fuzz,Storage,Proofs,Rules,Csv}.Tests
  # This one needs only the first of the two binaries.
  until [[ -e $logs/publish.failed ]] || grep -qs "Wrote artifacts/$native/" "$logs/publish.log"; do sleep 1; done
  use_published
  [[ -e $logs/publish.failed ]] || run_suites Chain.Tests
} &
early_suites=$!
check publish dotnet pwsh publish.ps1 -Runtime "$native,linux-arm64" || { wait && report; }
wait "$early_suites"

use_published
# The slowest go first.
mapfile -t suites < <(printf '%s.Tests\n' Chain EndToEnd Inspector Mqtt Web && basename -a tests/*.Tests | sed 's/^EdgeNode\.//')
# Three at a time, since each spends much of its time waiting for blocks.
run_suites "${suites[@]}" &
run_suites "${suites[@]}" &
run_suites "${suites[@]}"
wait
report
