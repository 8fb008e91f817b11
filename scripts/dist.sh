#!/usr/bin/env bash
# Builds the release archives of lrulab, and their checksums, in the given folder.
# VERSION and PLATFORMS override the defaults. The Windows archive needs zip.
set -euo pipefail
cd "$(dirname "$0")/.."

mkdir -p "$1"
out=$(cd "$1" && pwd)
version=${VERSION:-$(git describe --tags --always --dirty)}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
rm -f "$out"/lrulab_*

for platform in ${PLATFORMS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64}; do
	export GOOS=${platform%/*} GOARCH=${platform#*/} CGO_ENABLED=0
	name=lrulab_${version}_${GOOS}_$GOARCH
	mkdir -p "$work/$name"
	go build -trimpath -ldflags "-s -w -X $(go list -m)/cmd/internal/cli.version=$version" -o "$work/$name/" ./cmd/lrulab
	cp -R README.md CONTRIBUTING.md LICENSE docs "$work/$name/"
	scripts/licenses.sh ./cmd/lrulab "$work/$name/licenses"

	if [[ $GOOS == windows ]]; then
		(cd "$work" && zip -qr "$out/$name.zip" "$name")
	else
		tar -czf "$out/$name.tar.gz" -C "$work" "$name"
	fi
done

cd "$out"
if command -v sha256sum >/dev/null; then
	sha256sum lrulab_* | tee SHA256SUMS
else
	shasum -a 256 lrulab_* | tee SHA256SUMS
fi
