#!/usr/bin/env bash
# Prints a folder that holds the programs of a Kubernetes control plane: the one in
# KUBERNETES_BIN, or else one in the cache, which it fills from conda-forge.
set -euo pipefail

version=1.34
programs=(etcd kube-apiserver kube-controller-manager)
prefix=${XDG_CACHE_HOME:-$HOME/.cache}/densejob/kubernetes-$version
folder=${KUBERNETES_BIN:-$prefix/bin}

die() {
	echo "kubernetes.sh: $*" >&2
	exit 1
}

missing() {
	local program
	for program in "${programs[@]}"; do
		[[ -x $folder/$program ]] || printf ' %s' "$program"
	done
}

[[ $(uname) == Linux ]] || die "the cluster test needs Linux"
if [[ -n $(missing) && -z ${KUBERNETES_BIN:-} ]]; then
	installer=$(command -v micromamba || command -v mamba || command -v conda) ||
		die "set KUBERNETES_BIN to a folder with ${programs[*]}, or install micromamba or conda to have them downloaded"
	echo "Installing Kubernetes $version and etcd in $prefix (once)" >&2
	rm -rf "$prefix"
	"$installer" create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "kubernetes-server=$version" etcd >&2
fi
[[ -z $(missing) ]] || die "$folder lacks$(missing)"
cd "$folder" && pwd
