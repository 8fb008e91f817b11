#!/usr/bin/env bash
# Lists the incompatible API changes from a commit to the work tree, and exits with
# status 1 if there are any. The default commit is the one in the file RELEASED.
set -euo pipefail
cd "$(dirname "$0")/.."

wanted=${1:-$(<RELEASED)}
if [[ $(git rev-parse --is-shallow-repository) == true ]] && ! git cat-file -e "$wanted" 2>/dev/null; then
	git fetch --quiet --unshallow || true
fi
if ! base=$(git rev-parse --quiet --verify "$wanted^{commit}"); then
	echo "apidiff: '$wanted' is not a commit of this clone" >&2
	exit 2
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

GOBIN=$work go install "golang.org/x/exp/cmd/apidiff@$(go list -m -f '{{.Version}}' golang.org/x/exp)"

# apidiff names every internal package that it ignores, so show its log only if it fails.
apidiff() {
	if ! "$work/apidiff" "$@" 2>"$work/log"; then
		cat "$work/log" >&2
		exit 2
	fi
}

module=$(go list -m)
mkdir "$work/base"
git archive "$base" | tar -x -C "$work/base"
# apidiff compiles what it reads. These folders are slow to compile, and hold nothing
# that another module can import.
rm -rf "$work/base/cmd" "$work/base/docs"
(cd "$work/base" && apidiff -m -w "$work/api" "$module")
apidiff -m -incompatible "$work/api" "$module" >"$work/changes"

if grep . "$work/changes"; then
	exit 1
fi
echo "No incompatible changes since $wanted."
