#!/usr/bin/env bash
# Runs a real Neo4j Community server on loopback, for the demo, tests and benchmarks.
set -euo pipefail

usage() {
	cat >&2 <<'USAGE'
usage: scripts/neo4j.sh COMMAND

  start          start the server, unless it runs, and wait until it is ready
  stop           stop it; its data stays
  env            print the variables that point densejob at it
  cypher QUERY   run one query on it and print the rows
  fetch          only download it
  runtime        print how it would run: maven or docker
  admin ARG...   run neo4j-admin on the stopped server (maven only)

  LOCAL_NEO4J_RUNTIME    maven or docker; default: maven where Java and Maven exist
  LOCAL_NEO4J_VERSION    default 5.26.30; 2026.08.1 is tested too
  LOCAL_NEO4J_PORT       default 7687
  LOCAL_NEO4J_PASSWORD   of the user neo4j, set at the first start; default densejob-demo
  LOCAL_NEO4J_HEAP       default 1g
maven only:
  LOCAL_NEO4J_DIR        data and logs; default: beside the jars in ~/.cache/densejob
  LOCAL_NEO4J_SETTINGS   further lines for neo4j.conf
  LOCAL_NEO4J_JAVA_OPTS  further JVM options
  LOCAL_NEO4J_OWNER      a process id; the server is killed when that process ends
  LOCAL_NEO4J_GDS        a version of Open GDS to add, such as 2.13.9
USAGE
	exit 2
}

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/densejob
export LOCAL_NEO4J_VERSION=${LOCAL_NEO4J_VERSION:-5.26.30}
export LOCAL_NEO4J_PORT=${LOCAL_NEO4J_PORT:-7687}
export LOCAL_NEO4J_PASSWORD=${LOCAL_NEO4J_PASSWORD:-densejob-demo}
export LOCAL_NEO4J_HEAP=${LOCAL_NEO4J_HEAP:-1g}

die() {
	echo "neo4j.sh: $*" >&2
	exit 1
}

# shellcheck source=scripts/neo4j-maven.sh
source "$root/scripts/neo4j-maven.sh"

docker_usable() { docker compose version >/dev/null 2>&1 && docker info >/dev/null 2>&1; }
compose() { docker compose --file "$root/docker-compose.yml" "$@" >&2; }
docker_fetch() { compose pull neo4j; }
docker_start() { compose up --detach --wait neo4j; }
docker_stop() { compose stop neo4j; }
docker_admin() { die "admin needs LOCAL_NEO4J_RUNTIME=maven"; }

runtime() {
	local for_maven="Maven and Java $java_needed or newer" for_docker="a running Docker engine with Compose"
	case ${LOCAL_NEO4J_RUNTIME:-} in
	maven) maven_usable && echo maven || die "to run Neo4j $LOCAL_NEO4J_VERSION from Maven, install $for_maven" ;;
	docker) docker_usable && echo docker || die "LOCAL_NEO4J_RUNTIME=docker needs $for_docker" ;;
	"")
		if maven_usable; then
			echo maven
		elif docker_usable; then
			echo docker
		else
			die "to run Neo4j $LOCAL_NEO4J_VERSION, install either $for_maven, or $for_docker"
		fi
		;;
	*) die "LOCAL_NEO4J_RUNTIME must be maven or docker, not $LOCAL_NEO4J_RUNTIME" ;;
	esac
}

print_env() {
	printf 'export NEO4J_URI=bolt://127.0.0.1:%q NEO4J_USERNAME=neo4j NEO4J_PASSWORD=%q NEO4J_DATABASE=neo4j\n' \
		"$LOCAL_NEO4J_PORT" "$LOCAL_NEO4J_PASSWORD"
}

case ${1:-} in
start | stop | fetch | admin)
	chosen=$(runtime)
	"${chosen}_$1" "${@:2}"
	;;
runtime) runtime ;;
env) print_env ;;
cypher)
	[[ $# -eq 2 ]] || usage
	cd "$root" && exec go run ./scripts/cypher "$2"
	;;
*) usage ;;
esac
