#!/usr/bin/env bash
# Fuzzes one parser with AFL++ and SharpFuzz: scripts/fuzz.sh TARGET [SECONDS]. It ends with 1 if an input crashed or hung it.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/dotnet.sh
target=${1:?Name a target: codec, proof, p2p, payload, gateway, csv, modbus, dsmr, pms5003 or sds011.}
folder=artifacts/fuzz/$target built=artifacts/bin/EdgeNode.Fuzz.Tests/release

scripts/need.sh afl++
dotnet build tests/EdgeNode.Fuzz.Tests --configuration Release --nologo --verbosity quiet
rm -rf "$folder"
mkdir -p "$folder"
cp -r "$built" "$folder/bin"
"$built/EdgeNode.Fuzz.Tests" prepare "$target" "$folder"

AFL_SKIP_BIN_CHECK=1 AFL_SKIP_CPUFREQ=1 AFL_NO_AFFINITY=1 AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1 DOTNET_EnableDiagnostics=0 \
  afl-fuzz -i "$folder/seeds" -o "$folder" -t 10000 -V "${2:-600}" -- dotnet "$folder/bin/EdgeNode.Fuzz.Tests.dll" afl "$target"
grep -E '^(execs_done|corpus_count|saved_crashes|saved_hangs)' "$folder/default/fuzzer_stats"
! find "$folder"/default/{crashes,hangs} -name 'id*' | grep .
