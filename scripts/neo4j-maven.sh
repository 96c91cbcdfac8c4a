# shellcheck shell=bash disable=SC2154
# The half of neo4j.sh that runs the server from its Maven artifacts.

gds=${LOCAL_NEO4J_GDS:-}
jars=$cache/neo4j-$LOCAL_NEO4J_VERSION${gds:+-gds-$gds}
home=${LOCAL_NEO4J_DIR:-$cache/server-$LOCAL_NEO4J_VERSION-$LOCAL_NEO4J_PORT}

if [[ $LOCAL_NEO4J_VERSION == 5.* ]]; then
	java_needed=17
	main_class=org.neo4j.server.CommunityEntryPoint
	version_settings=""
else
	java_needed=21
	main_class=org.neo4j.server.Neo4jCommunity
	# Versions before 2026.05 know only one of the two fleet settings, or neither, and would refuse to start.
	version_settings=$'dbms.fleet_manager.enabled=false\nserver.fleet_discovery.enabled=false\nserver.config.strict_validation.enabled=false'
	# The neo4j.conf of the downloads and images has this line since 2026.02. Without it a server runs Cypher 5.
	if [[ $LOCAL_NEO4J_VERSION > 2026.02 ]]; then
		version_settings+=$'\ndb.query.default_language=CYPHER_25'
	fi
fi

# Prints the first Java that is new enough: JAVA_HOME's, the PATH's, or one in a usual place.
find_java() {
	local java major
	for java in "${JAVA_HOME:-}/bin/java" "$(command -v java)" /usr/lib/jvm/*/bin/java \
		/Library/Java/JavaVirtualMachines/*/Contents/Home/bin/java "$HOME"/.sdkman/candidates/java/*/bin/java; do
		[[ -x $java ]] || continue
		major=$("$java" -version 2>&1 | sed -n 's/.* version "\([0-9]*\).*/\1/p')
		if [[ ${major:-0} -ge $java_needed ]]; then
			echo "$java"
			return
		fi
	done
	return 1
}

maven_usable() { { [[ -d $jars ]] || command -v mvn >/dev/null; } && find_java >/dev/null; }

# The jars get their final name only when all are there, so a broken download is never used.
maven_fetch() {
	[[ -d $jars ]] && return
	echo "Downloading Neo4j $LOCAL_NEO4J_VERSION to $jars (once)" >&2
	mkdir -p "$cache"
	local partial
	partial=$(mktemp -d "$cache/download.XXXXXX")
	if ! mvn --quiet --batch-mode --file "$root/scripts/neo4j-pom.xml" \
		-Dneo4j.version="$LOCAL_NEO4J_VERSION" ${gds:+"-Dgds.version=$gds"} \
		org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies \
		-DincludeScope=runtime -Dmdep.prependGroupId -DoutputDirectory="$partial" >&2; then
		rm -rf "$partial"
		die "Maven could not download Neo4j $LOCAL_NEO4J_VERSION; its message is above"
	fi
	[[ -d $jars ]] || mv "$partial" "$jars"
	rm -rf "$partial"
}

# Writes neo4j.conf and sets the array jvm to the command that runs a class of the server.
prepare() {
	maven_fetch
	mkdir -p "$home/conf" "$home/logs" "$home/plugins"
	rm -f "$home"/plugins/org.neo4j.gds.*
	[[ -z $gds ]] || ln -s "$jars"/org.neo4j.gds.* "$home/plugins" # procedures are looked for only there
	cat >"$home/conf/neo4j.conf" <<-CONF
		server.default_listen_address=127.0.0.1
		server.default_advertised_address=127.0.0.1
		server.bolt.listen_address=127.0.0.1:$LOCAL_NEO4J_PORT
		server.bolt.advertised_address=127.0.0.1:$LOCAL_NEO4J_PORT
		server.http.enabled=false
		server.https.enabled=false
		dbms.usage_report.enabled=false
		db.tx_log.preallocate=false
		$version_settings
		${LOCAL_NEO4J_SETTINGS:-}
	CONF
	local package options
	read -r -a options <<<"-Xmx$LOCAL_NEO4J_HEAP -Dfile.encoding=UTF-8 ${LOCAL_NEO4J_JAVA_OPTS:-}"
	jvm=("$(find_java)" "${options[@]}" -cp "$jars/*")
	for package in java.nio java.io java.lang java.util.concurrent sun.nio.ch; do
		jvm+=("--add-opens=java.base/$package=ALL-UNNAMED")
	done
}

maven_admin() {
	prepare
	NEO4J_HOME=$home NEO4J_CONF=$home/conf "${jvm[@]}" org.neo4j.cli.AdminTool "$@"
}

# Prints the server's process id, if it runs. An id that now belongs to another program does not count.
server_pid() {
	local pid
	pid=$(cat "$home/pid" 2>/dev/null) && [[ $(ps -ww -o args= -p "$pid") == *"--home-dir=$home "* ]] && echo "$pid"
}

kill_with_owner() {
	while kill -0 "$LOCAL_NEO4J_OWNER" && kill -0 "$1"; do sleep 1; done
	[[ $(server_pid) != "$1" ]] || kill -KILL "$1"
}

launch() {
	if (exec 3<>"/dev/tcp/127.0.0.1/$LOCAL_NEO4J_PORT") 2>/dev/null; then
		die "port $LOCAL_NEO4J_PORT is taken by another program; stop it or set LOCAL_NEO4J_PORT"
	fi
	prepare
	if [[ ! -e $home/data/dbms/auth.ini ]]; then
		maven_admin dbms set-initial-password "$LOCAL_NEO4J_PASSWORD" >"$log" 2>&1 ||
			die "could not set the password: $(cat "$log")"
	fi
	: >"$log"
	nohup "${jvm[@]}" "$main_class" --home-dir="$home" --config-dir="$home/conf" --console-mode >>"$log" 2>&1 </dev/null &
	pid=$!
	echo "$pid" >"$home/pid"
	if [[ -n ${LOCAL_NEO4J_OWNER:-} ]]; then
		kill_with_owner "$pid" >/dev/null 2>&1 </dev/null &
	fi
}

maven_start() {
	local pid log=$home/logs/console.log deadline
	pid=$(server_pid) || launch
	deadline=$((SECONDS + 600))
	until grep -q ' Started\.$' "$log"; do
		kill -0 "$pid" 2>/dev/null || die "Neo4j did not start: $(tail -n 40 "$log")"
		((SECONDS < deadline)) || die "Neo4j is not ready after 10 minutes; see $log"
		sleep 0.2
	done
	echo "Neo4j $LOCAL_NEO4J_VERSION is ready at bolt://127.0.0.1:$LOCAL_NEO4J_PORT" >&2
}

maven_stop() {
	local pid deadline=$((SECONDS + 120))
	pid=$(server_pid) || return 0
	kill "$pid"
	while server_pid >/dev/null; do
		((SECONDS < deadline)) || kill -KILL "$pid"
		sleep 0.2
	done
	rm -f "$home/pid"
}
