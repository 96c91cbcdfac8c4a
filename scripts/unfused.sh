#!/usr/bin/env bash
# Fails if the compiler fuses a multiplication and an addition in the solver. It does so on arm64
# and not on amd64, and the two would then differ in the last bit and in time in the answer.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

assembly=$(GOARCH=arm64 go build -gcflags=-S ./core/... ./hypergraph 2>&1)
if grep -E '[[:space:]]FN?M(ADD|SUB)[DS][[:space:]]' <<<"$assembly"; then
	echo "wrap each of these products in float64(...) or float32(...)" >&2
	exit 1
fi
