#!/usr/bin/env bash
# Runs the published arm64 binary as a Cortex-A53, the processor of a Pi 3 or Zero 2 W. With --install, fetches what that needs.
# With --build-codec-tests, builds the codec's tests for arm64, and with --codec-tests, runs those in place of the binary.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
libraries=$root/artifacts/arm64-libraries
tests=$root/artifacts/arm64-codec-tests

emulate() { exec qemu-aarch64-static -cpu cortex-a53 -L /usr/aarch64-linux-gnu -E "LD_LIBRARY_PATH=$libraries/usr/lib/aarch64-linux-gnu" "$@"; }

if [[ ${1:-} == --build-codec-tests ]]; then
  exec dotnet publish "$root/tests/EdgeNode.Codec.Tests" --runtime linux-arm64 --self-contained --nologo --verbosity quiet --output "$tests"
elif [[ ${1:-} == --codec-tests ]]; then
  # The JIT otherwise writes code through a second mapping, and QEMU goes on running what stood there before.
  export DOTNET_EnableWriteXorExecute=0
  # The real files go through this machine's binary. Arm64Tests has them for the other.
  emulate "$tests/EdgeNode.Codec.Tests" -noColor -class- '*RealFileTests'
elif [[ ${1:-} != --install ]]; then
  emulate "$root/artifacts/linux-arm64/edgenode" "$@"
fi

"$root/scripts/need.sh" qemu-user-static libc6-arm64-cross libstdc++6-arm64-cross
if [[ ! -e $libraries/usr/lib/aarch64-linux-gnu/libssl.so.3 ]]; then
  # With package lists of its own, so that this machine's package manager is left as it was.
  lists=$(mktemp -d)
  trap 'rm -rf "$lists"' EXIT
  cd "$lists"
  mkdir partial
  apt=(apt-get -qq -o "Dir::State::Lists=$lists" -o "Dir::Cache=$lists" -o Dir::State::status=/dev/null -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update
  "${apt[@]}" download libssl3 2>/dev/null || "${apt[@]}" download libssl3t64 libzstd1 zlib1g
  mkdir -p "$libraries"
  for package in ./*.deb; do dpkg-deb --extract "$package" "$libraries"; done
fi
