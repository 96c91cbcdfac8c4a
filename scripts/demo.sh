#!/usr/bin/env bash
# Shows each kind of run on a local Neo4j: the paper's job, a community for every node, and
# two nights with an analyst's morning between them.
# `make demo` builds ./densejob first.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

step() { printf '\n== %s\n' "$*"; }
show() {
	local word line=
	for word in "$@"; do
		[[ $word != *' '* ]] || word="'$word'"
		line+=" $word"
	done
	echo "\$$line"
	"$@"
}

# Settings meant for another database must not redirect the demo.
unset "${!DENSEJOB_@}" "${!NEO4J_@}"

step "Starting Neo4j on loopback (the first start downloads it)"
scripts/neo4j.sh start >/dev/null
eval "$(scripts/neo4j.sh env)"

graph=(--node-label Client --node-key id --hyperedge-label Identifier)

job=(--job demo --k 200 --top 4 --score surprise "${graph[@]}" --log-level warn)
cypher() {
	printf '%s\n' "$1"
	scripts/neo4j.sh cypher "$1"
}

# What an earlier demo decided and added would spoil this one's first night.
scripts/neo4j.sh cypher 'MATCH (c:DenseConfirmed|DenseDismissed {job: "demo"}) REMOVE c:DenseConfirmed:DenseDismissed' >/dev/null
./densejob clean --job demo --log-level error >/dev/null
scripts/neo4j.sh cypher 'MATCH (n:Client|Identifier) WHERE n.id STARTS WITH "late-" DETACH DELETE n' >/dev/null

step "Importing a synthetic example: accounts that pay each other"
payments=(--node-label Account --node-key id --relationship PAID --weight amount --log-level warn)
show ./densejob import examples/payments.csv "${payments[@]}"

step "The two connected sets of at most 15 accounts that pay each other most"
show ./densejob run "${payments[@]}" --k 15 --top 2
cypher 'MATCH (n)-[:IN_DENSE_COMMUNITY]->(c:DenseCommunity {job: "default"}) RETURN c.rank, c.id, collect(n.id) AS members ORDER BY c.rank'

step "Importing another: clients who share devices, addresses and networks, with rings of 18, 14 and 11"
show ./densejob import examples/identifiers.csv "${graph[@]}" --log-level warn

step "A community of at most 50 for every client, with coarser levels above"
show ./densejob run --job segments --all --k 50 --top 3 --write-property segment "${graph[@]}" --log-level warn

step "The first night: the four groups that chance explains least"
show ./densejob run "${job[@]}"

step "The morning: an analyst confirms the first, and dismisses the fourth"
cypher 'MATCH (c:DenseCommunity {job: "demo", rank: 1}) SET c:DenseConfirmed RETURN c.id'
cypher 'MATCH (c:DenseCommunity {job: "demo", rank: 4}) SET c:DenseDismissed RETURN c.id'

step "The day: twelve new clients share twelve devices"
cypher 'UNWIND range(0, 11) AS i UNWIND [0, 1, 3, 7] AS step
MERGE (d:Identifier {id: "late-device-" + i}) MERGE (c:Client {id: "late-" + (i + step) % 12})
MERGE (c)-[:MEMBER_OF]->(d) RETURN count(*) AS links'

step "The second night: the decisions make room, and the new ring is news"
show ./densejob run "${job[@]}" --report demo.html
cypher 'MATCH (c:DenseCommunity {job: "demo"}) RETURN c.rank, c.size, c.change, c.review ORDER BY c.rank'

step "With three known cases besides the confirmed ring: who else deserves a look, and why"
show ./densejob run "${job[@]}" --known 'n.id IN ["C0339", "C0209", "late-0"]' --suspects 5

step "Next"
cat <<'NEXT'
See the drawings     open demo.html in a browser
Query the result     scripts/neo4j.sh cypher 'MATCH (s:DenseSuspect) RETURN s.key, s.risk, s.reasons'
                     (docs/recipes.md has more)
Run it yourself      eval "$(scripts/neo4j.sh env)" && ./densejob init
Stop the server      scripts/neo4j.sh stop
NEXT
