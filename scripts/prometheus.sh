#!/usr/bin/env bash
# Supplies promtool and the Pushgateway for the tests, unless they are on the PATH.
# It unpacks them from Debian's or Ubuntu's packages into the cache. Installing the
# packages would need root, and would start servers that listen on every address.
set -euo pipefail

folder=${XDG_CACHE_HOME:-$HOME/.cache}/densejob/prometheus

have() { command -v "$1" || command -v "prometheus-$1" || command -v "$folder/$1"; } >/dev/null

# give_up REASON names the commands that install both programs on this system.
give_up() {
	local promtool="sudo apt-get install prometheus"
	if command -v brew >/dev/null; then
		promtool="brew install prometheus"
	elif command -v dnf >/dev/null; then
		promtool="sudo dnf install /usr/bin/promtool"
	elif command -v pacman >/dev/null; then
		promtool="sudo pacman -S prometheus"
	elif command -v apk >/dev/null; then
		promtool="sudo apk add prometheus"
	fi
	echo "prometheus.sh: the tests need promtool and the Pushgateway on the PATH, and $1. Install them with
  $promtool
  go install github.com/prometheus/pushgateway@latest
or take both from https://prometheus.io/download. \`make quick\` needs neither." >&2
	exit 1
}

# unpack PROGRAM PACKAGE... takes the program from the first package that holds it.
unpack() {
	local package file
	have "$1" && return
	for package in "${@:2}"; do
		(cd "$scratch" && "${apt[@]}" download "$package" && dpkg-deb --extract "$package"_*.deb .) >>"$scratch/log" 2>&1 || continue
		for file in "$scratch"/usr/bin/{,prometheus-}"$1"; do
			[[ -x $file ]] && mv "$file" "$folder/$1" && return
		done
	done
	return 1
}

# promtool has a package of its own since Debian 13.
unpack_both() { unpack promtool promtool prometheus && unpack pushgateway prometheus-pushgateway; }

have promtool && have pushgateway && exit
command -v apt-get >/dev/null && command -v dpkg-deb >/dev/null || give_up "only apt-get can fetch them for you"

echo "Downloading promtool and the Pushgateway to $folder (once)" >&2
mkdir -p "$folder"
scratch=$(mktemp -d "$folder/download.XXXXXX")
trap 'rm -rf "$scratch"' EXIT
apt=(apt-get --quiet)
unpack_both && exit

# The system's package lists may be empty or out of date, and only root can renew them.
# So apt-get gets lists of its own. Its update also fails if just one source does, which need not matter.
mkdir -p "$scratch/lists/partial" "$scratch/cache/archives/partial"
apt+=(-o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch/cache" -o Acquire::Languages=none)
"${apt[@]}" update >"$scratch/log" 2>&1 || true
unpack_both && exit
tail -n 20 "$scratch/log" >&2
give_up "apt-get could not fetch them"
