package nights

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/testkit/neotest"
	"densejob/loader"
)

var graphs = flag.String("graphs", "", "files of edges, separated by commas")

func TestMain(m *testing.M) { neotest.Main(m) }

// A town is a database that grows by the links of a file, in a random order.
type town struct {
	*testing.B
	server  *neotest.Server
	binary  string
	scoring []string // the flags that choose the score
	waiting [][]string
}

var scorings = map[string][]string{"surprise": {"--score=surprise"}, "value": {"--score=value"}, "trimmed": {"--score=value", "--trim"}, "all": {"--all"}}

var fewGroups = []string{"surprise", "value", "trimmed"}

func eachTown(b *testing.B, scores []string, measure func(*town)) {
	require.NotEmpty(b, *graphs, "name the data with -graphs")
	for path := range strings.SplitSeq(*graphs, ",") {
		graph, err := loader.File(b.Context(), loader.FileSource{Path: path}, loader.Rules{})
		require.NoError(b, err)
		for _, score := range scores {
			b.Run(filepath.Base(path)+"/"+score, func(b *testing.B) {
				t := &town{B: b, server: neotest.Shared(b), binary: neotest.Binary(b), scoring: scorings[score]}
				for _, e := range rand.New(rand.NewPCG(1, 1)).Perm(graph.Index.Edges()) {
					ends := graph.Index.Members(hypergraph.Edge(e))
					t.waiting = append(t.waiting, []string{graph.Key(ends[0]), graph.Key(ends[1])})
				}
				t.server.Exec(b, "CREATE CONSTRAINT IF NOT EXISTS FOR (n:Person) REQUIRE n.key IS UNIQUE")
				measure(t)
			})
		}
	}
}

func (t *town) link(pairs [][]string) {
	for batch := range slices.Chunk(pairs, 5000) {
		t.server.Exec(t, "UNWIND $pairs AS p MERGE (a:Person {key: p[0]}) MERGE (b:Person {key: p[1]}) CREATE (a)-[:KNOWS]->(b)",
			graphdb.Params{"pairs": batch})
	}
}

func (t *town) grow(links int) (added [][]string) {
	added, t.waiting = t.waiting[:links], t.waiting[links:]
	t.link(added)
	return added
}

type community struct {
	ID, Change string
	Members    []string
}

type night struct {
	Communities []community
	Ended       []string
	Levels      []struct{ Modularity float64 }
	took        time.Duration
}

func (t *town) run(flags ...string) (n night) {
	args := []string{"run", "--node-label=Person", "--node-key=key", "--relationship=KNOWS", "--output=json", "--k=50", "--top=20"}
	cmd := exec.CommandContext(t.Context(), t.binary, slices.Concat(args, t.scoring, flags)...)
	var logs bytes.Buffer
	cmd.Env, cmd.Stderr = t.server.Env(), &logs
	start := time.Now()
	printed, err := cmd.Output()
	n.took = time.Since(start)
	require.NoError(t, err, &logs)
	require.NoError(t, json.Unmarshal(printed, &n))
	return n
}

// resembles reports whether two groups share at least half of all their members.
func (c community) resembles(other community) bool {
	shared := len(slices.DeleteFunc(slices.Clone(c.Members), func(key string) bool { return !slices.Contains(other.Members, key) }))
	return 2*shared >= len(c.Members)+len(other.Members)-shared
}

func (c community) holds(pair []string) bool {
	return slices.Contains(c.Members, pair[0]) && slices.Contains(c.Members, pair[1])
}

// plantRing links 40 new people with each other, and each with one who is already there.
func (t *town) plantRing() (ring community) {
	var pairs [][]string
	for i := range 40 {
		key := fmt.Sprint("ring-", i)
		for _, other := range ring.Members {
			pairs = append(pairs, []string{key, other})
		}
		pairs, ring.Members = append(pairs, []string{key, t.waiting[i][0]}), append(ring.Members, key)
	}
	t.link(pairs)
	return ring
}

// BenchmarkWeek adds 2% of the links on each of seven nights, and a ring on the third.
// A community is unchanged if no link was added between two of its members that night.
func BenchmarkWeek(b *testing.B) {
	eachTown(b, fewGroups, func(t *town) {
		nightly := len(t.waiting) / 57
		t.grow(len(t.waiting) - 7*nightly)
		last, counts := t.run().Communities, map[string]float64{"new": 0, "falsely-new": 0, "unchanged-ended": 0, "ring-new-on-night": 0}
		published := slices.Clone(last)
		var ring community
		for day := 1; day <= 7; day++ {
			added := t.grow(nightly)
			if day == 3 {
				ring = t.plantRing()
			}
			n := t.run()
			for _, c := range n.Communities {
				switch counts["listed"]++; {
				case c.Change != "new":
				case c.resembles(ring):
					counts["ring-new-on-night"] = 10*counts["ring-new-on-night"] + float64(day) // a digit for each night
				case slices.ContainsFunc(published, c.resembles):
					counts["falsely-new"]++
				default:
					counts["new"]++
				}
			}
			counts["ended"] += float64(len(n.Ended))
			for _, c := range last {
				if !slices.ContainsFunc(added, c.holds) {
					if counts["unchanged"]++; slices.Contains(n.Ended, c.ID) {
						counts["unchanged-ended"]++
					}
				}
			}
			last, published = n.Communities, append(published, n.Communities...)
		}
		for unit, count := range counts {
			t.ReportMetric(count, unit)
		}
	})
}

// BenchmarkDismissed times a night before and after the first thousand groups are dismissed.
func BenchmarkDismissed(b *testing.B) {
	eachTown(b, fewGroups, func(t *town) {
		t.grow(len(t.waiting))
		fastest := func() time.Duration { return min(t.run("--k=20").took, t.run("--k=20").took, t.run("--k=20").took) }
		without := fastest()
		t.ReportMetric(float64(len(t.run("--k=20", "--top=1000").Communities)), "dismissed")
		t.server.Exec(t, "MATCH (c:DenseCommunity) SET c:DenseDismissed")
		t.ReportMetric(without.Seconds(), "s-without")
		t.ReportMetric(fastest().Seconds(), "s-with")
	})
}
