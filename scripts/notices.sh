#!/usr/bin/env bash
# Prints the licences and notices of Go and of every module that the binary links, on the
# platform that GOOS and GOARCH name. It fails if a module has no licence file.
set -euo pipefail
shopt -s nullglob nocaseglob
cd "$(dirname "${BASH_SOURCE[0]}")/.."

print_notices() {
	local name=$1 folder=$2 file
	local files=("$folder"/licen[sc]e* "$folder"/copying* "$folder"/notice* "$folder"/patents*)
	if ((${#files[@]} == 0)); then
		echo "notices.sh: $name has no licence file" >&2
		exit 1
	fi
	for file in "${files[@]}"; do
		[[ -f $file ]] || continue
		printf '\n======== %s: %s ========\n\n' "$name" "${file##*/}"
		cat "$file"
	done
}

echo "densejob includes the following software."
print_notices "Go $(go env GOVERSION)" "$(go env GOROOT)"
go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/densejob | sort -u |
	while read -r module folder; do
		print_notices "$module" "$folder"
	done
