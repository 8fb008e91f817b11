#!/usr/bin/env bash
# Lists the incompatible API changes from a commit to the work tree, and fails
# if there are any. The commit is by default the one in the file RELEASED.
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
module=$(go list -m)
mkdir "$work/base"
git archive "$base" | tar -x -C "$work/base"
(cd "$work/base" && "$work/apidiff" -m -w "$work/api" "$module") 2>"$work/log" || { cat "$work/log" >&2; exit 2; }
"$work/apidiff" -m -incompatible "$work/api" "$module" >"$work/changes" 2>"$work/log" || { cat "$work/log" >&2; exit 2; }

if grep . "$work/changes"; then
	exit 1
fi
echo "No incompatible changes since $wanted."
