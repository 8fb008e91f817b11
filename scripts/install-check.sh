#!/usr/bin/env bash
# Uses the last commit as an outsider would: go install from a git URL, a module
# that imports one strategy, the release archives, and the API check.
set -euo pipefail
cd "$(dirname "$0")/.."

module=$(go list -m)
commit=$(git rev-parse HEAD)
work=$(mktemp -d)
server=
trap '[[ -z $server ]] || kill "$server"; chmod -R u+w "$work"; rm -rf "$work"' EXIT
fail() { echo "install-check: $*" >&2; exit 1; }

git init --quiet --initial-branch main "$work/repo"
git -C "$work/repo" fetch --quiet --update-shallow "$PWD" HEAD
git -C "$work/repo" reset --quiet --hard "$commit"

# outside runs a command with the module's URL led to that clone, and with a
# module cache of its own that is filled from the usual one.
outside() {
	GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$work/repo.insteadOf" GIT_CONFIG_VALUE_0="https://$module" \
		GOPRIVATE=$module GOPROXY="file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)" \
		GOMODCACHE=$work/modules GOBIN=$work/bin "$@"
}

echo "== go install"
(cd "$work" && outside go install "$module/cmd/lrulab@$commit")
"$work/bin/lrulab" --version | grep -E 'version v[0-9]' || fail "the installed command has no version"
"$work/bin/lrulab" compare --limit 10000 --quiet >"$work/out"
grep -q '^linkedlist' "$work/out" || fail "the installed command does not compare"

echo "== a module that imports linkedlist"
mkdir "$work/user"
cat >"$work/user/main.go" <<EOF
package main

import "$module/linkedlist"

func main() {
	c, _ := linkedlist.New[string, int](1)
	c.Add("a", 1)
	if !c.Contains("a") {
		panic("lost")
	}
}
EOF
(cd "$work/user" && go mod init user && outside go get "$module/linkedlist@$commit" && outside go mod tidy && outside go run .)
[[ $(grep -cE ' v[0-9]' "$work/user/go.mod") == 1 ]] || fail "other modules came along: $(cat "$work/user/go.mod")"

echo "== the archives"
"$work/repo/scripts/dist.sh" "$work/dist"
mkdir "$work/unpacked" "$work/empty"
tar -xzf "$work"/dist/*_"$(go env GOOS)_$(go env GOARCH)".tar.gz -C "$work/unpacked" --strip-components 1
cd "$work/empty"
../unpacked/lrulab --version | grep -F "$(git -C "$work/repo" describe --always)" || fail "the archive has the wrong version"
../unpacked/lrulab compare --quiet >"$work/out"
grep -q '^linkedlist' "$work/out" || fail "the archive does not compare"
../unpacked/lrulab serve --addr 127.0.0.1:0 >"$work/out" &
server=$!
for _ in $(seq 100); do
	url=$(grep -o 'http://[^ ]*' "$work/out") && break
	sleep 0.1
done
for path in '' static/app.js 'steps?capacity=2&script=a'; do
	curl --noproxy '*' -fsS -o /dev/null "$url$path" || fail "the archive does not serve /$path"
done

echo "== apidiff"
cd "$work/repo"
scripts/apidiff.sh HEAD
grep -v '^func (c \*Cache\[K, V\]) String()' linkedlist/state.go >"$work/out" && mv "$work/out" linkedlist/state.go
status=0
scripts/apidiff.sh HEAD >"$work/out" || status=$?
[[ $status == 1 ]] && grep 'String: removed' "$work/out" || fail "apidiff missed the removal of a method"
echo "All installs work."
