#!/usr/bin/env bash
# Uses the last commit as a user would: go install from a git URL, a module that
# imports one strategy, and the release archives. It also shows that the API check
# can fail.
set -euo pipefail
cd "$(dirname "$0")/.."

module=$(go list -m)
commit=$(git rev-parse HEAD)
work=$(mktemp -d)
server=

clean_up() {
	[[ -z $server ]] || kill "$server"
	chmod -R u+w "$work" # The module cache is read-only.
	rm -rf "$work"
}
trap clean_up EXIT

fail() {
	echo "install-check: $*" >&2
	exit 1
}

git init --quiet --initial-branch main "$work/repo"
git -C "$work/repo" fetch --quiet --update-shallow "$PWD" HEAD
git -C "$work/repo" reset --quiet --hard "$commit"

# as_user runs a command with the module's URL redirected to that clone, and with a
# module cache of its own that is filled from the usual one.
as_user() {
	GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$work/repo.insteadOf" GIT_CONFIG_VALUE_0="https://$module" \
		GOPRIVATE=$module GOPROXY="file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)" \
		GOMODCACHE=$work/modules GOBIN=$work/bin "$@"
}

# check_compare fails unless the given lrulab can compare the strategies.
check_compare() {
	"$1" compare --limit 10000 --rounds 1 --quiet >"$work/out"
	grep -q '^linkedlist' "$work/out" || fail "$1 does not compare"
}

# check_licenses fails unless an unpacked archive names, and has a licence for, each
# module that its program says it was built from.
check_licenses() {
	local dependencies dependency
	dependencies=$(go version -m "$1"/lrulab* | awk '$1 == "dep" { print $2 }')
	[[ -n $dependencies ]] || fail "the program in $1 lists no modules"
	for dependency in go $dependencies; do
		grep -q "^$dependency " "$1/licenses/NOTICE.txt" || fail "NOTICE.txt in $1 does not name $dependency"
		[[ -n $(find "$1/licenses/$dependency" -maxdepth 1 -iname 'licen[cs]e*' -o -iname 'copying*') ]] ||
			fail "$1 has no licence for $dependency"
	done
}

echo "== go install"
(cd "$work" && as_user go install "$module/cmd/lrulab@$commit")
"$work/bin/lrulab" --version | grep -E 'version v[0-9]' || fail "the installed command has no version"
check_compare "$work/bin/lrulab"

echo "== a module that imports linkedlist"
mkdir "$work/user"
cd "$work/user"
cat >main.go <<END
package main

import "$module/linkedlist"

func main() {
	c, _ := linkedlist.New[string, int](1)
	c.Add("a", 1)
	if !c.Contains("a") {
		panic("lost")
	}
}
END
go mod init user
as_user go get "$module/linkedlist@$commit"
as_user go mod tidy
as_user go run .
[[ $(grep -cE ' v[0-9]' go.mod) == 1 ]] || fail "importing linkedlist requires other modules: $(cat go.mod)"

# Each platform costs a whole build. This machine's archive can be run, and the one
# for Windows is packed differently. make dist builds the others.
echo "== the archives"
os=$(go env GOOS)
architecture=$(go env GOARCH)
PLATFORMS="$os/$architecture windows/amd64" "$work/repo/scripts/dist.sh" "$work/dist"
mkdir "$work/unpacked" "$work/empty"
tar -xzf "$work"/dist/*_"${os}_$architecture".tar.gz -C "$work/unpacked" --strip-components 1
check_licenses "$work/unpacked"

cd "$work/empty"
../unpacked/lrulab --version | grep -F "$(git -C "$work/repo" describe --always)" || fail "the archive has the wrong version"
check_compare ../unpacked/lrulab
../unpacked/lrulab serve --addr 127.0.0.1:0 >"$work/out" &
server=$!
for _ in $(seq 100); do
	url=$(grep -o 'http://[^ ]*' "$work/out") && break
	sleep 0.1
done
for path in '' static/app.js 'steps?capacity=2&script=a'; do
	curl --noproxy '*' -fsS -o /dev/null "$url$path" || fail "the archive does not serve /$path"
done

echo "== apidiff notices a removed function"
cd "$work/repo"
printf 'package dropin\n\nfunc Planted() {}\n' >dropin/planted.go
git add dropin/planted.go
tree=$(git write-tree)
planted=$(git -c user.name=install-check -c user.email=install-check@example.com commit-tree -m "Plant a function" "$tree")
rm dropin/planted.go
status=0
scripts/apidiff.sh "$planted" >"$work/out" || status=$?
[[ $status == 1 && $(<"$work/out") == *'Planted: removed' ]] || fail "apidiff missed the removal of a function"
[[ $(wc -l <"$work/out") -eq 1 ]] || fail "apidiff reported more than the removal: $(<"$work/out")"
echo "All installs work."
