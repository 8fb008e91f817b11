#!/usr/bin/env bash
# Runs the shorter tests as a 32-bit program: as 386 where that can run, and
# otherwise as ARM. Some kernels refuse 386 programs, and the qemu-i386 of Debian
# 12 crashes in any Go program.
set -euo pipefail
cd "$(dirname "$0")/.."

GOARCH=386 go vet ./...
for way in 386:env 386:qemu-i386 arm:qemu-arm; do
	export GOARCH=${way%:*}
	runner=${way#*:}
	# Try it on the standard library, so that no fault of ours can change the choice.
	go test -count 1 -exec "$runner" unicode/utf8 >/dev/null 2>&1 || continue
	[[ $runner == env ]] && exec go test -short ./...
	echo "Testing as $GOARCH under $runner, without cmd/lrulab, whose tests start programs of their own."
	exec go test -short -timeout 30m -exec "$runner" $(go list ./... | grep -v /cmd/lrulab)
done
echo "test32: this machine runs no 32-bit Go program; install qemu-user" >&2
exit 1
