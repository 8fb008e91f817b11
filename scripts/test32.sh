#!/usr/bin/env bash
# Runs the short tests as 32-bit programs: as 386 where that can run, and otherwise
# as ARM. Some kernels refuse 386 programs, and the qemu-i386 of Debian 12 crashes
# in any Go program.
set -euo pipefail
cd "$(dirname "$0")/.."

# Some tests gain nothing from a second build: those of the manual, the lessons and
# the scripts, and the conformance suite's tests of itself. The suite still runs on
# every cache.
packages=$(go list ./... | grep -vE '/(docs|scripts|conformance|cmd/internal/(explain|lesson|page|serve))(/|$)')

# can_run tries an architecture and a runner on the standard library, so that no
# bug of ours can change the choice.
can_run() {
	GOARCH=$1 go test -count 1 -exec "$2" unicode/utf8 >/dev/null 2>&1
}

if can_run 386 env; then
	GOARCH=386 exec go test -short -timeout 30m $packages
fi

GOARCH=386 go vet ./...
for choice in 386:qemu-i386 arm:qemu-arm; do
	architecture=${choice%:*}
	emulator=${choice#*:}
	if can_run "$architecture" "$emulator"; then
		echo "Testing as $architecture under $emulator, without cmd/lrulab, whose tests start programs."
		packages=$(grep -v /cmd/lrulab <<<"$packages")
		GOARCH=$architecture exec go test -short -timeout 30m -exec "$emulator" $packages
	fi
done
echo "test32: this machine cannot run 32-bit Go programs; install qemu-user" >&2
exit 1
