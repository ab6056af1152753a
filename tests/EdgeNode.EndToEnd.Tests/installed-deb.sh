#!/usr/bin/env bash
# Installs the .deb, does the main job as the service's user, then upgrades and purges. It prints the verified readings.
# Run it under 'unshare --pid --fork --mount-proc' in an empty folder: the system's folders get overlays, so the machine is left as it was.
set -euo pipefail
deb=$1
(($$ == 1)) || { echo "This must run under 'unshare --pid --fork --mount-proc'." >&2 && exit 2; }

mkdir layers
mount -t tmpfs tmpfs layers || exit 77
for folder in etc usr var; do
  mkdir -p "layers/$folder/"{upper,work}
  mount -t overlay overlay -o "lowerdir=/$folder,upperdir=layers/$folder/upper,workdir=layers/$folder/work" "/$folder" || exit 77
done
# Hides a running systemd and an installed node.
mount -t tmpfs tmpfs /run
rm -rf /var/lib/edgenode

dpkg --install "$deb" >&2
[[ $(id -nG edgenode | tr ' ' '\n' | sort | xargs) == "dialout edgenode gpio i2c spi tss" ]]
[[ -s /usr/share/doc/edgenode/verify.html && -s /usr/lib/udev/rules.d/60-edgenode.rules ]]
[[ $(systemctl is-enabled edgenode) == enabled && -z $(systemd-analyze verify edgenode.service 2>&1 | tee /dev/stderr) ]]
edgenode status >&2

# shellcheck source=packaging/completions/edgenode.bash
source /usr/share/bash-completion/completions/edgenode
completes() { COMP_WORDS=(edgenode "${@:2}") COMP_CWORD=$(($# - 1)) && _edgenode edgenode "${*: -1}" && [[ ${COMPREPLY[*]} == "$1" ]]; }
completes 'verifier verify' ver
completes --through prove --stream tank --thr
completes 'cdc-freezer cdc-fridge who-fridge' verify --standard ''
completes '' verify ''

chmod 755 .
"$(dirname "${BASH_SOURCE[0]}")/main-job.sh" setpriv --reuid edgenode --regid edgenode --init-groups --no-new-privs env EDGENODE_DATA=/var/lib/edgenode
[[ -z $(find /var/lib/edgenode ! -user edgenode) ]]

find /var/lib/edgenode -type f -exec sha256sum {} + >kept
dpkg --install "$deb" >&2
dpkg --purge edgenode >&2
[[ ! -e /usr/bin/edgenode ]]
sha256sum --check --quiet kept
