#!/usr/bin/env bash
# Turns each folder in the given one, which holds a binary, into a release
# archive with the manual, the example and the notices, and writes their checksums.
# A folder's name ends in its platform, as in densejob_1.0_linux_amd64.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "${1:?usage: scripts/archive.sh FOLDER}"

for folder in */; do
	name=${folder%/}
	mkdir "$name/examples" "$name/deploy"
	cp -R "$root/docs" "$name"
	cp "$root/scripts/archive-readme.md" "$name/README.md"
	os=${name%_*}
	GOOS=${os##*_} GOARCH=${name##*_} "$root/scripts/notices.sh" >"$name/THIRD_PARTY_NOTICES.txt"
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
