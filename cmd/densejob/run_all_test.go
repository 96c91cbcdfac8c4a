package main_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/finding"
	"densejob/internal/testkit/neotest"
)

// chainOfCliques returns twelve cliques of five, each tied to the next.
func chainOfCliques() (d dataset) {
	names := strings.Split("abcdefghijkl", "")
	for i, name := range names {
		d = append(d, clique(keys(name, 5))...)
		d = append(d, hyperedge{[]string{name + "0", names[(i+1)%len(names)] + "1"}, 1})
	}
	return d
}

func TestEveryNodeOfAFileGetsACommunityWithLevelsAbove(t *testing.T) {
	run := densejob(t, nil, runWith("--all --top 2 --exclude a4 --input", chainOfCliques().file(t))...).result(t)
	require.Len(t, run.Communities, 12)
	require.Equal(t, 12, run.Levels[0].Communities)
	require.Greater(t, len(run.Levels), 1)
	sizes := map[string]int{}
	for _, c := range run.Communities {
		require.Len(t, c.Ancestors, len(run.Levels)-1)
		require.Equal(t, 2, strings.Count(c.DisplayName, ", "))
		require.NotContains(t, c.Members, "a4")
		for _, id := range c.Ancestors {
			sizes[id] += c.Size
		}
	}
	require.Len(t, run.Parents, len(sizes))
	for _, parent := range run.Parents {
		require.Equal(t, sizes[parent.ID], parent.Size)
	}
}

func TestAllRefusesWhatHasNoMeaningAndWarnsOfARandomGraph(t *testing.T) {
	file := randomData(1, keys("x", 300), 900, 2).file(t)
	for flags, named := range map[string]string{"--score value": "--score", "--known-file " + file: "--known-file", "--trim": "--trim", "--label T{rank}": "--label"} {
		densejob(t, nil, runWith("--all "+flags+" --input", file)...).requireFailure(t, 2, named)
	}
	require.Contains(t, strings.Join(densejob(t, nil, runWith("--all --input", file)...).logged(t, "warn"), ""), "little community structure")
}

func TestEveryNodeKeepsItsIDThroughARerunAChangeAndAHalfLoadedNight(t *testing.T) {
	server := neotest.Shared(t)
	chainOfCliques().asRelationships(t, server)
	server.Exec(t, `CREATE (:Item {key: 'loner'})`)
	d := desk{t, server, relationships + "--all --write-property topic --display-property name "}
	const topics = `MATCH (n:Item) RETURN n.key + ' ' + n.topic ORDER BY n.key`
	changes := func(flags string) (all []string) {
		for _, c := range d.run(flags).Communities {
			if c.Change != finding.Same {
				all = append(all, c.Members[0]+" "+string(c.Change))
			}
		}
		return slices.Sorted(slices.Values(all))
	}
	require.Len(t, changes(""), 13)
	first := lines(t, server, topics)
	d.expect(`MATCH (n:Item)-[:IN_DENSE_COMMUNITY]->(c)-[:PART_OF]->(p:DenseParentCommunity {level: 1})
		WHERE n.topic = c.id AND size(labels(n)) = 1 AND p.id = c.ancestors[0] AND c.pendingSince IS NULL RETURN count(n)`, "61")

	server.Exec(t, `MATCH (c:DenseCommunity) SET c:DenseDismissed, c.note = 'kept'`)
	metrics := filepath.Join(t.TempDir(), "metrics")
	require.Empty(t, changes("--metrics-file "+metrics))
	require.NotContains(t, gauges(t, metrics), "densejob_pending_communities")
	d.expect(`MATCH (p:DenseParentCommunity) RETURN DISTINCT p.change`, "same")

	server.Exec(t, `MATCH (a)-[r:LINK]->(b) WHERE a.key > 'd' CREATE (a)-[later:LATER]->(b) SET later = properties(r) DELETE r`)
	densejob(t, server.Env(), runWith(d.flags+"--max-drop 0.5")...).requireFailure(t, 3, "the pins have fallen by")
	d.run("")
	server.Exec(t, `MATCH (a)-[later:LATER]->(b) CREATE (a)-[r:LINK]->(b) SET r = properties(later) DELETE later`)
	d.run("")
	require.Equal(t, first, lines(t, server, topics))

	d.join("new", keys("c", 5))
	require.Equal(t, []string{"c0 changed"}, changes(""))
	d.expect(`MATCH (c:DenseCommunity {note: 'kept'}) RETURN count(c)`, "13")
	d.expect(`MATCH (:DenseRun {sequence: 1})<-[:FOUND_BY]-(c:DensePastCommunity) RETURN count(c)`, "0")
	require.Contains(t, densejob(t, server.Env(), append([]string{"explain", "new"}, strings.Fields(d.flags)...)...).stdout, "part of")

	require.Zero(t, densejob(t, server.Env(), "clean").code)
	d.expect(`MATCH (n) WHERE n.topic IS NOT NULL OR n:DenseParentCommunity RETURN count(n)`, "0")
}
