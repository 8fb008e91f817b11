#!/usr/bin/env bash
# Writes to a folder the licences of the other people's code that a package is built with.
set -euo pipefail
cd "$(dirname "$0")/.."

package=$1 out=$2
mkdir -p "$out"
{
	echo "go $(go env GOROOT)"
	go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' "$package" | sort -u
} | while read -r module dir; do
	find "$dir/" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' \) -exec cat {} + >"$out/${module//\//_}.txt"
done
