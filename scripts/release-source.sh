#!/usr/bin/env bash
# Prints a folder that holds the source of a release, given its full commit hash.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

commit=${1:?usage: scripts/release-source.sh COMMIT}
cache=${XDG_CACHE_HOME:-$HOME/.cache}/densejob
folder=$cache/release-$commit

have_commit() { git cat-file -e "$commit^{commit}" 2>/dev/null; }

if [[ ! -d $folder ]]; then
	# A shallow clone lacks the commit. Not every server hands out a single one.
	have_commit || git fetch --quiet origin "$commit" >&2 || git fetch --quiet --unshallow origin >&2 || true
	if ! have_commit; then
		echo "release-source.sh: this checkout lacks the release's commit $commit, and origin did not supply it;" \
			"use a clone with the full history" >&2
		exit 1
	fi
	# The folder gets its final name only when it is complete.
	mkdir -p "$cache"
	partial=$(mktemp -d "$cache/download.XXXXXX")
	trap 'rm -rf "$partial"' EXIT
	git archive "$commit" | tar -x -C "$partial"
	[[ -d $folder ]] || mv "$partial" "$folder"
fi
echo "$folder"
