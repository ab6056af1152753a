#!/usr/bin/env bash
# Packs artifacts/RUNTIME/edgenode as a .tar.gz and a .deb in artifacts/packages. publish.ps1 calls it.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
runtime=$1 version=$2
architecture=${runtime#linux-} architecture=${architecture/x64/amd64}
manual=(README.md LICENSE packaging/copyright artifacts/notices/EdgeNode.Cli/THIRD-PARTY-NOTICES.txt verify.html docs hardware firmware-profiles)
umask 022
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p artifacts/packages

name=edgenode-$version-$runtime
install -D "artifacts/$runtime/edgenode" "$stage/$name/edgenode"
cp -r "${manual[@]}" packaging/{edgenode.service,60-edgenode.rules,completions} "$stage/$name"
tar --create --gzip --owner 0 --group 0 --sort name --directory "$stage" --file "artifacts/packages/$name.tar.gz" "$name"

root=$stage/deb
install -D "artifacts/$runtime/edgenode" "$root/usr/bin/edgenode"
install -D --mode 0644 packaging/edgenode.service "$root/usr/lib/systemd/system/edgenode.service"
install -D --mode 0644 packaging/60-edgenode.rules "$root/usr/lib/udev/rules.d/60-edgenode.rules"
install -D --mode 0644 packaging/completions/edgenode.bash "$root/usr/share/bash-completion/completions/edgenode"
install -D --mode 0644 packaging/completions/_edgenode "$root/usr/share/zsh/vendor-completions/_edgenode"
install -D --mode 0644 packaging/completions/edgenode.fish "$root/usr/share/fish/vendor_completions.d/edgenode.fish"
mkdir -p "$root/usr/share/doc/edgenode" "$root/DEBIAN"
cp -r "${manual[@]}" "$root/usr/share/doc/edgenode"
install packaging/deb/{postinst,prerm,postrm} "$root/DEBIAN"
sed "s/@VERSION@/$version/; s/@ARCHITECTURE@/$architecture/; s/@KILOBYTES@/$(du -sk "$root" | cut -f1)/" packaging/deb/control >"$root/DEBIAN/control"
if command -v dpkg-deb >/dev/null; then
  dpkg-deb --build --root-owner-group -Zgzip -z6 "$root" "artifacts/packages/edgenode_${version}_$architecture.deb" >/dev/null
else
  echo "There is no dpkg-deb here, so no .deb is made." >&2
fi
