#!/usr/bin/env bash
# Usage: licenses.sh PACKAGE FOLDER
#
# Copies to FOLDER the licences of all the third-party code that PACKAGE links, for
# the current GOOS and GOARCH, and writes the credits to FOLDER/NOTICE.txt. It fails
# if a module has no licence, or if its licence asks for a credit that is not below.
set -euo pipefail
shopt -s nullglob nocaseglob

package=$1
out=$2

fail() {
	echo "licenses: $*" >&2
	exit 1
}

# credit prints what must be said of a module, beyond the text of its licence.
credit() {
	case $1 in
	github.com/golang/freetype)
		echo "This software is based in part on the work of the FreeType Team"
		echo "(https://www.freetype.org), used under the FreeType License, licenses/ftl.txt."
		echo "Portions of this software are copyright (c) 2010 The FreeType Project."
		echo "All rights reserved."
		;;
	github.com/ajstarks/svgo)
		echo "SVGo is by Anthony Starks (https://github.com/ajstarks/svgo). It is used"
		echo "unchanged, under CC BY 4.0 (https://creativecommons.org/licenses/by/4.0/)."
		;;
	github.com/rivo/uniseg)
		echo "Its tables come from the Unicode Character Database, by Unicode, Inc."
		echo "(https://www.unicode.org/license.html)."
		;;
	esac
}

# copy_licenses copies the licence files that lie in one folder of a module.
copy_licenses() {
	local module=$1 root=$2 dir=$3 file target
	# The last pattern is the licence of the Go fonts, in golang.org/x/image.
	for file in "$dir"/{licen[cs]e,copying,copyright,notice,patents,authors}* "$dir"/licen[cs]es/* "$dir"/ttfs/README; do
		[[ -f $file && $file != *.go ]] || continue
		target=$out/$module/${file#"$root"/}
		mkdir -p "${target%/*}"
		cat "$file" >"$target" # cp would keep the module cache's read-only mode.
	done
}

# Each line is a linked package's module, its version, its root and the package's folder.
goroot=$(go env GOROOT)
template="{{if .Standard}}go|$(go env GOVERSION)|$goroot|{{.Dir}}"
template+='{{else if not .Module.Main}}{{.Module.Path}}|{{.Module.Version}}|{{.Module.Dir}}|{{.Dir}}{{end}}'
linked=$(go list -deps -f "$template" "$package")

# Any folder from a package's own up to its module's root may hold a licence for it.
while IFS='|' read -r module _ root dir; do
	while [[ $dir == "$root"/* ]]; do
		echo "$module|$root|$dir"
		dir=${dir%/*}
	done
	echo "$module|$root|$root"
done <<<"$linked" | sort -u | while IFS='|' read -r module root dir; do
	copy_licenses "$module" "$root" "$dir"
done

mkdir -p "$out"
{
	echo "This program includes the following software. The licences of each are in the"
	echo "folder of its name, beside this file."
	cut -d '|' -f 1,2 <<<"$linked" | sort -u | while IFS='|' read -r module version; do
		texts=("$out/$module"/{licen[cs]e,copying}*)
		((${#texts[@]})) || fail "$module has no licence file"
		if grep -rqiE 'advertising clause|must acknowledge|Creative Commons Attribution' "$out/$module"; then
			[[ -n $(credit "$module") ]] || fail "the licence of $module asks for a credit; add one to $0"
		fi
		printf '\n%s %s\n' "$module" "$version"
		credit "$module" | sed 's/^/    /'
	done
} >"$out/NOTICE.txt"
