package scan

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/ingest"
	"densejob/internal/testkit/neotest"
)

func TestEveryKindFindsItsKnownCases(t *testing.T) {
	server := neotest.Shared(t)
	w, db := newWorld(t, server, 2), server.DB(t)
	server.Exec(t, "CREATE (:N {k: 'alone4', tenant: 0})")
	w.tenant["alone4"] = "0"
	for shape, source := range worldSources {
		for _, partition := range []string{"", "0"} {
			t.Run(shape+partition, func(t *testing.T) {
				source := source
				if partition != "" {
					useBatches(t, tiny)
					source.PartitionBy, source.Partition = "tenant", partition
				}
				source.Known, source.Params = "n.k ENDS WITH $digit // the nodes of another label have such keys too", map[string]string{"digit": `"4"`}
				weights, _ := w.expect(source)
				inIndex := strings.Fields(strings.Join(slices.Collect(maps.Keys(weights)), " "))
				var want, got []string
				absent := 0
				for key := range w.tenant {
					if strings.HasSuffix(key, "4") && slices.Contains(inIndex, key) {
						want = append(want, key)
					} else if strings.HasSuffix(key, "4") {
						absent++
					}
				}
				g := mustLoad(t, db, source, ingest.Rules{})
				for _, v := range g.Known {
					got = append(got, g.Key(v))
				}
				require.NotEmpty(t, want)
				require.ElementsMatch(t, want, got)
				require.Equal(t, absent, g.KnownAbsent)
			})
		}
	}
}

func TestMistakesInTheConditionForKnownCases(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, "UNWIND range(1, 1100) AS i CREATE (:Account {iban: toString(i)})")
	server.Exec(t, twoAccounts+"SET b.chargebacks = 2")
	for condition, says := range map[string]string{
		"n.chargebacks >":                "--known: it is incomplete",
		"m.chargebacks > 0":              "Variable `m` not defined",
		"true) WITH n WHERE (true":       "Invalid input ')'",
		"true SET n.iban = 'x'":          "--known: it writes",
		"n:DenseMember":                  "--known names DenseMember",
		"n.chargebacks":                  "--known",
		"n.chargebaks > 0 OR n:Blockedd": `--known holds for no node`,
	} {
		_, err := Select(t.Context(), server.DB(t), Source{NodeLabel: "Account", Known: condition})
		require.ErrorContains(t, err, says)
		require.ErrorIs(t, err, fault.ErrSettings, condition)
	}
	g := mustLoad(t, server.DB(t), Source{NodeLabel: "Account", NodeKey: "iban", Known: "n.chargebacks > 0 OR n:NotYetBlocked"}, ingest.Rules{})
	require.Equal(t, []hypergraph.Node{1}, g.Known)
	require.Contains(t, g.Warnings[0], `--known uses "NotYetBlocked"`)
}

func TestClassesFollowTheOrderOfTheLabels(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, "CREATE (:User {id: 1})-[:RATED]->(:UserGuide {id: 1})<-[:RATED]-(:UserGuide:User {id: 200000})")
	source := Source{NodeLabels: []string{"User", "UserGuide"}, NodeKey: "id"}
	g := mustLoad(t, server.DB(t), source, ingest.Rules{})
	classes := map[string]uint8{}
	for v, class := range g.Classes() {
		classes[g.Key(hypergraph.Node(v))] = class
	}
	require.Equal(t, map[string]uint8{"User:1": 0, "User:200000": 0, "UserGuide:1": 1}, classes)
	require.Nil(t, mustLoad(t, server.DB(t), Source{}, ingest.Rules{}).Classes())
}
