#!/usr/bin/env bash
# Turns each folder in the given one, which holds a binary, into a release
# archive with the manual and the example, and writes their checksums.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "${1:?usage: scripts/archive.sh FOLDER}"

for folder in */; do
	name=${folder%/}
	mkdir "$name/examples" "$name/deploy"
	cp -R "$root/README.md" "$root/docs" "$name"
	cp "$root"/examples/*.csv "$name/examples"
	cp "$root"/deploy/*.yaml "$root/deploy/crontab" "$name/deploy"
	if [[ -e $name/densejob.exe ]]; then
		zip -qr "$name.zip" "$name"
	else
		tar -czf "$name.tar.gz" "$name"
	fi
	rm -r "$name"
done

if command -v sha256sum >/dev/null; then
	sha256sum densejob_* >SHA256SUMS
else
	shasum -a 256 densejob_* >SHA256SUMS
fi
cat SHA256SUMS
