#!/usr/bin/env bash
# Runs the published arm64 binary as a Cortex-A53, the processor of a Pi 3 or Zero 2 W. With --install, fetches what that needs.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
libraries=$root/artifacts/arm64-libraries

if [[ ${1:-} != --install ]]; then
  exec qemu-aarch64-static -cpu cortex-a53 -L /usr/aarch64-linux-gnu -E "LD_LIBRARY_PATH=$libraries/usr/lib/aarch64-linux-gnu" "$root/artifacts/linux-arm64/edgenode" "$@"
fi

"$root/scripts/need.sh" qemu-user-static libc6-arm64-cross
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
