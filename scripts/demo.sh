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

graph=(--node-label Account --node-key iban --relationship PAID --weight amount)

step "Importing a synthetic example: random payments, with planted rings of 15, 12 and 9 accounts"
show ./densejob import examples/payments.csv "${graph[@]}" --log-level warn

step "Finding the three most valuable groups of at most 20 accounts"
show ./densejob run --k 20 --top 3 --trim "${graph[@]}" --report demo.html --log-level warn

step "Reading the result back in Cypher"
query='MATCH (a:Account)-[m:IN_DENSE_COMMUNITY]->(c:DenseCommunity {job: "default"})
WITH c, a ORDER BY m.contribution DESC
RETURN c.rank AS rank, c.size AS size, c.value AS value, collect(a.iban) AS members
ORDER BY rank'
printf '%s\n\n' "$query"
scripts/neo4j.sh cypher "$query"

step "Next"
cat <<'NEXT'
See the drawings     open demo.html in a browser
Query the result     scripts/neo4j.sh cypher 'MATCH (c:DenseCommunity) RETURN c.rank, c.density'
                     (docs/recipes.md has more)
Run it yourself      eval "$(scripts/neo4j.sh env)" && ./densejob init
Stop the server      scripts/neo4j.sh stop
NEXT
