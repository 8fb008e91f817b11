#!/usr/bin/env bash
# Lists the packages whose tests are worth a second build with -race: those whose
# code or tests start goroutines, synchronize or use unsafe, and those whose own
# internal packages start goroutines.
set -euo pipefail
cd "$(dirname "$0")/.."

starts_goroutines='^[[:space:]]*go [a-z]|\.Go\('
imports='"(sync|sync/atomic|testing/synctest|unsafe)"'

# Two slow packages are left out, since other tests run their concurrent code: the
# command, and the conformance suite, which the engine's tests use.
go list -f '{{if or .TestGoFiles .XTestGoFiles}}{{.ImportPath}} {{.Dir}}{{end}}' ./... |
	grep -vE '/(cmd/lrulab|conformance) ' |
	while read -r package dir; do
		if grep -qE "$starts_goroutines|$imports" "$dir"/*.go; then
			echo "$package"
		elif [[ ! -f $dir/go.mod ]] && grep -rqsE "$starts_goroutines" "$dir/internal"; then
			echo "$package"
		fi
	done
