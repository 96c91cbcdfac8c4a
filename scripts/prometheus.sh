#!/usr/bin/env bash
# Supplies promtool and the Pushgateway for the tests, unless they are on the PATH.
# It unpacks them from Debian's or Ubuntu's packages into the cache. Installing the
# packages would need root, and would start servers that listen on every address.
set -euo pipefail

folder=${XDG_CACHE_HOME:-$HOME/.cache}/densejob/prometheus

have() { command -v "$1" || command -v "prometheus-$1" || command -v "$folder/$1"; } >/dev/null

# unpack PROGRAM PACKAGE... takes the program from the first package that holds it.
unpack() {
	local package file
	for package in "${@:2}"; do
		(cd "$scratch" && apt-get download --quiet "$package" && dpkg-deb --extract "$package"_*.deb .) >>"$scratch/log" 2>&1 || continue
		for file in "$scratch"/usr/bin/{,prometheus-}"$1"; do
			if [[ -x $file ]]; then
				mv "$file" "$folder/$1"
				return
			fi
		done
	done
	cat "$scratch/log" >&2
	echo "prometheus.sh: could not get $1; run apt-get update, or take it from https://prometheus.io/download and put it on the PATH" >&2
	exit 1
}

mkdir -p "$folder"
scratch=$(mktemp -d "$folder/download.XXXXXX")
trap 'rm -rf "$scratch"' EXIT
have promtool || unpack promtool promtool prometheus # a package of its own since Debian 13
have pushgateway || unpack pushgateway prometheus-pushgateway
