#!/usr/bin/env bash
# Runs a throwaway Neo4j for tests. It is scripts/neo4j.sh with settings that make a short life cheap.
set -euo pipefail

usage() {
	cat >&2 <<'USAGE'
usage: LOCAL_NEO4J_TEST_PORT=PORT scripts/test-server.sh COMMAND

  start     start a server on that port. Tests that are run with the same variable use it and WIPE it
  stop      stop it; its data stays
  prepare   only download the server and initialise the data that every test server starts from

The variables of scripts/neo4j.sh apply too. The tests of store need a server with limits:
  LOCAL_NEO4J_SETTINGS=$'db.transaction.timeout=2s\ndb.memory.transaction.max=32m'
USAGE
	exit 2
}

neo4j=$(dirname "${BASH_SOURCE[0]}")/neo4j.sh
cache=${XDG_CACHE_HOME:-$HOME/.cache}/densejob
identity=$(cksum <<<"${LOCAL_NEO4J_VERSION:-} ${LOCAL_NEO4J_PASSWORD:-} $(<"$neo4j")")
initial_data=$cache/test-data-${identity%% *}

export LOCAL_NEO4J_RUNTIME=maven LOCAL_NEO4J_HEAP=512m
# A short-lived server never earns back the optimising compiler or a concurrent collector. Without that
# compiler the cache of compiled code shrinks to 48 MB, which Cypher's planner overflows.
export LOCAL_NEO4J_JAVA_OPTS="-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=240m -XX:+UseSerialGC -Xms512m"
LOCAL_NEO4J_JAVA_OPTS+=" -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
[[ $OSTYPE != linux* ]] || LOCAL_NEO4J_JAVA_OPTS+=" -XX:+UseTransparentHugePages"

# A server's first start creates its databases in transactions that a short db.transaction.timeout
# would end on a busy machine. So that start is made once, without limits, and its data is copied.
prepare() {
	[[ -d $initial_data ]] && return
	mkdir -p "$cache"
	partial=$(mktemp -d "$cache/download.XXXXXX")
	trap 'rm -rf "$partial"' EXIT
	local command
	for command in start stop; do
		# With port 0 the system chooses a free one.
		LOCAL_NEO4J_PORT=0 LOCAL_NEO4J_DIR=$partial LOCAL_NEO4J_OWNER=$$ LOCAL_NEO4J_SETTINGS="" \
			"$neo4j" "$command" 2> >(grep -v 'is ready at' >&2)
	done
	rm -f "$partial/data/server_id" # each copy then chooses its own
	[[ -d $initial_data ]] || mv "$partial/data" "$initial_data"
}

start() {
	prepare
	mkdir -p "$LOCAL_NEO4J_DIR"
	[[ -d $LOCAL_NEO4J_DIR/data ]] || cp -R "$initial_data" "$LOCAL_NEO4J_DIR/data"
	# Without the limit on failed attempts, a test of a wrong password cannot lock the others out.
	export LOCAL_NEO4J_SETTINGS="server.memory.pagecache.size=256m
db.shutdown_transaction_end_timeout=1s
db.transaction.monitor.check.interval=100ms
dbms.security.auth_max_failed_attempts=0
${LOCAL_NEO4J_SETTINGS:-}"
	# Later starts still read the system database, and a stalled machine can hold even that past the timeout.
	local logs=$LOCAL_NEO4J_DIR/logs attempt failure
	for attempt in {1..10}; do
		rm -f "$logs/debug.log"
		failure=$("$neo4j" start 2>&1) && break
		if ((attempt == 10)) || ! grep -qs 'not completed within the timeout' "$logs/console.log" "$logs/debug.log"; then
			echo "$failure" >&2
			exit 1
		fi
	done
}

case ${1:-} in
prepare) prepare ;;
start | stop)
	[[ -n ${LOCAL_NEO4J_TEST_PORT:-} ]] || usage
	export LOCAL_NEO4J_PORT=$LOCAL_NEO4J_TEST_PORT
	export LOCAL_NEO4J_DIR=${LOCAL_NEO4J_DIR:-$cache/test-server-${identity%% *}-$LOCAL_NEO4J_PORT}
	if [[ $1 == start ]]; then start; else "$neo4j" stop; fi
	;;
*) usage ;;
esac
