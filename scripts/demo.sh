#!/usr/bin/env bash
# Runs the whole job on a local Neo4j. `make demo` builds ./densejob first.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

step() { printf '\n== %s\n' "$*"; }
show() {
	echo "\$ $*"
	"$@"
}

# Settings meant for another database must not redirect the demo.
unset "${!DENSEJOB_@}" "${!NEO4J_@}"

step "Starting Neo4j on loopback (the first start downloads it)"
scripts/neo4j.sh start >/dev/null
eval "$(scripts/neo4j.sh env)"

graph=(--node-label Client --node-key id --hyperedge-label Identifier)

step "Importing a synthetic example: clients who share devices, addresses and networks, with rings of 18, 14 and 11"
show ./densejob import examples/identifiers.csv "${graph[@]}" --log-level warn

step "Finding the three groups of at most 40 clients that chance explains least"
show ./densejob run --score surprise --k 40 --top 3 "${graph[@]}" --report demo.html --log-level warn

step "Reading the result back in Cypher"
query='MATCH (a:Client)-[:IN_DENSE_COMMUNITY]->(c:DenseCommunity {job: "default"})
WITH c, a ORDER BY a.id
RETURN c.rank AS rank, c.size AS size, c.significant AS significant, collect(a.id) AS members
ORDER BY rank'
printf '%s\n\n' "$query"
scripts/neo4j.sh cypher "$query"

step "Next"
cat <<'NEXT'
See the drawings     open demo.html in a browser
Query the result     scripts/neo4j.sh cypher 'MATCH (c:DenseCommunity) RETURN c.rank, c.lift'
                     (docs/recipes.md has more)
Run it yourself      eval "$(scripts/neo4j.sh env)" && ./densejob init
Stop the server      scripts/neo4j.sh stop
NEXT
