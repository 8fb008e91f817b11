#!/usr/bin/env bash
# Writes the teaching page to the given folder as a static site, in which the caches
# run as WebAssembly.
set -euo pipefail
cd "$(dirname "$0")/.."

mkdir -p "$1/static"
out=$(cd "$1" && pwd)
export GOOS=js GOARCH=wasm
go build -trimpath -buildvcs=false -ldflags '-s -w' -o "$out/static/caches.wasm" ./cmd/internal/page/wasm
cp cmd/internal/serve/static/* "$out/static/"
mv "$out/static/page.html" "$out/index.html"
echo '{"wasm": "caches.wasm"}' >"$out/static/source.json"
# The loader must come from the Go release that compiled caches.wasm.
cat "$(go env GOROOT)/lib/wasm/wasm_exec.js" >"$out/static/wasm_exec.js"
cp LICENSE "$out/"
scripts/licenses.sh ./cmd/internal/page/wasm "$out/licenses"
