#!/usr/bin/env bash
# Builds an archive of the command for each system, and a Debian package for each Linux one.
# Needs Go, GNU tar, zip and dpkg-deb. The same commit gives the same files.
set -euo pipefail

version=${1:-}
if [[ ! $version =~ ^[0-9][0-9A-Za-z.+~]*$ ]]; then
  echo "usage: scripts/release.sh VERSION [DEST], with a VERSION such as 1.0.0" >&2
  exit 2
fi
for tool in go tar zip dpkg-deb; do
  command -v "$tool" >/dev/null || { echo "release: $tool is not installed" >&2; exit 1; }
done
project=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${2:-$project/dist}"
dest=$(cd "${2:-$project/dist}" && pwd)
cd "$project"
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)}
export SOURCE_DATE_EPOCH TZ=UTC LC_ALL=C CGO_ENABLED=0
umask 022
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The licences of all that is linked in, which ask to go with it.
write_notices() {
  cat LICENSE
  { echo "Go $(go env GOROOT)"
    for system in linux windows; do
      GOOS=$system go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' .
    done
  } | sort -u | while read -r name folder; do
    printf '\n\n== %s\n\n' "$name"
    find "$folder" -maxdepth 1 \( -name 'LICEN[CS]E*' -o -name 'COPYING*' \) | sort | xargs -r -d '\n' cat
  done
}

common=$work/common
mkdir -p "$common/completions"
cp -r README.md LICENSE docs "$common"
write_notices >"$common/NOTICES"
go run ./tools/manpage "$common/man"
for shell in bash zsh fish powershell; do
  go run . completion "$shell" >"$common/completions/sheaf.$shell"
done

fix_times() { find "$1" -exec touch -h -d "@$SOURCE_DATE_EPOCH" {} +; }

build_deb() {
  local from=$1 arch=$2 root=$work/deb-$2
  local doc=$root/usr/share/doc/sheaf
  install -D "$from/sheaf" "$root/usr/bin/sheaf"
  install -D -m 644 -t "$root/usr/share/man/man1" "$from"/man/*
  gzip -9n "$root"/usr/share/man/man1/*
  install -D -m 644 "$from/completions/sheaf.bash" "$root/usr/share/bash-completion/completions/sheaf"
  install -D -m 644 "$from/completions/sheaf.zsh" "$root/usr/share/zsh/vendor-completions/_sheaf"
  install -D -m 644 "$from/completions/sheaf.fish" "$root/usr/share/fish/vendor_completions.d/sheaf.fish"
  install -D -m 644 "$from/NOTICES" "$doc/copyright"
  cp -r "$from/README.md" "$from/docs" "$doc"
  mkdir "$root/DEBIAN"
  cat >"$root/DEBIAN/control" <<CONTROL
Package: sheaf
Version: $version
Architecture: $arch
Maintainer: ${DEBFULLNAME:-$(git log -1 --format=%an)} <${DEBEMAIL:-$(git log -1 --format=%ae)}>
Installed-Size: $(du -sk --apparent-size "$root/usr" | cut -f1)
Suggests: wordlist
Section: utils
Priority: optional
Description: pack documents into one file that opens itself
 sheaf makes small self-extracting executables for Linux, Windows and macOS,
 and HTML files that hold a whole manual with search and work offline.
 Each page decodes on its own, so any choice of pages can be read or cloned.
CONTROL
  fix_times "$root"
  dpkg-deb --root-owner-group -Zxz --build "$root" "$dest/sheaf_${version}_$arch.deb" >/dev/null
}

for target in ${TARGETS:-linux/amd64 linux/arm64 windows/amd64 darwin/amd64 darwin/arm64}; do
  system=${target%/*} arch=${target#*/}
  name=sheaf-$version-$system-$arch
  cp -r "$common" "$work/$name"
  GOOS=$system GOARCH=$arch go build -trimpath -o "$work/$name/" \
    -ldflags "-s -w -X $(GOWORK=off go list -m)/internal/cli.Version=$version" .
  fix_times "$work/$name"
  if [ "$system" = windows ]; then
    rm -f "$dest/$name.zip"
    (cd "$work" && find "$name" | sort | zip -qX -@ "$dest/$name.zip")
  else
    tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner -cf - "$name" | gzip -9n >"$dest/$name.tar.gz"
  fi
  if [ "$system" = linux ]; then
    build_deb "$work/$name" "$arch"
  fi
done
cd "$dest"
sha256sum sheaf[-_]"$version"[-_]* | tee SHA256SUMS
