package main_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

// printedRun requires a successful import, and returns the flags of the command that it printed.
func (o outcome) printedRun(t *testing.T) string {
	t.Helper()
	require.Zero(t, o.code, o.stderr)
	_, flags, found := strings.Cut(o.stdout, "densejob run ")
	require.True(t, found, o.stdout)
	return flags
}

func TestImportGivesTheFilesResultAndIsRepeatable(t *testing.T) {
	nodes := append(keys("", 40), "007", "José")
	edges := "source,target,weight\n"
	for _, e := range randomData(1, nodes, 5500, 2) { // more than a batch, with many parallel edges
		edges += fmt.Sprintf("%s,%s,%g\n", e.members[0], e.members[1], e.weight)
	}
	for name, file := range map[string]string{
		"edges":   tempFile(t, "edges.csv", edges),
		"pins":    randomData(2, nodes, 200, 4).file(t),
		"baskets": tempFile(t, "baskets.csv", "a,b,c\nb,c\nd\nc,b\nc,d,e,f\n"),
		"lists":   tempFile(t, "lists.csv", "device,accounts,weight\nd,[a, b, c],1\nd,[b, c],2\n,[c, e],3\nd (2),[a, e],4\n3,[a, f],5\n"),
	} {
		t.Run(name, func(t *testing.T) {
			server := neotest.Shared(t)
			flags := densejob(t, server.Env(), "import", file).printedRun(t)
			for _, search := range []string{"--k 5 --top 3 --duplicates sum ", "--k 5 --top 3 --duplicates max "} {
				want := densejob(t, nil, runWith(search, "--input", file)...).found(t)
				got := densejob(t, server.Env(), runWith(search+flags, "--dry-run")...).found(t)
				for i := range min(len(want.Communities), len(got.Communities)) {
					if name != "pins" { // import makes up the names that are missing or repeated
						want.Communities[i].Evidence, got.Communities[i].Evidence = nil, nil
					}
					for j := range want.Communities[i].Evidence {
						want.Communities[i].Evidence[j].Kind = "Hyperedge" // the label, for the column's heading
					}
				}
				want.Input.Skipped = got.Input.Skipped // what the rules skip is not imported
				require.Equal(t, want.Input, got.Input)
				require.NotEmpty(t, want.Communities)
				require.Equal(t, want.Communities, got.Communities)
			}
			before := everything(t, server)
			again := densejob(t, server.Env(), "import", "--input", file)
			require.Contains(t, again.stdout, "Nothing was new")
			require.NotContains(t, again.stderr, "other data")
			require.Equal(t, before, everything(t, server))
		})
	}
}

func TestImportCountsItsOwnCopyAgainstTheMemoryLimit(t *testing.T) {
	server := neotest.Shared(t)
	file := tempFile(t, "e.csv", "source,target\n"+strings.Repeat("a,b\n", 100_000))
	densejob(t, nil, runWith("--max-memory 40Mi --input", file)...).result(t)
	densejob(t, server.Env(), "import", file, "--max-memory=40Mi").requireFailure(t, 7, "--max-memory")
	require.Empty(t, lines(t, server, "MATCH (n) RETURN n"))
}

func TestImportKeepsNamesAsText(t *testing.T) {
	server := neotest.Shared(t)
	const label, key, kind, weight = "My `Node`) <key>", `k\u0060`, "IT'S", "$w"
	out := densejob(t, server.Env(), "import", tempFile(t, "e.csv", "source,target,weight\nb,a,2\nb,a,1\n"),
		"--node-label", label, "--node-key", key, "--relationship", kind, "--weight", weight, "--duplicates", "max")
	require.Equal(t, "--node-label 'My `Node`) <key>' --node-key 'k\\u0060' --relationship 'IT'\"'\"'S' --weight '$w' --duplicates max\n",
		out.printedRun(t))
	require.Equal(t, []string{
		label + " " + key + " b " + kind + " 1 1", label + " " + key + " b " + kind + " 2 2",
	}, lines(t, server, "MATCH (a)-[r]->() RETURN labels(a)[0], keys(a)[0], a[keys(a)[0]], type(r), r.occurrence, r['$w']"))
}

func TestImportJoinsWhatTheDatabaseHolds(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, "CREATE INDEX FOR (n:Node) ON (n.id)")
	server.Exec(t, "CREATE (:Node {id: 'a', note: 'mine'})-[:MEMBER_OF]->(:Hyperedge {id: 'x'}), (:Node {id: 'z'})")
	out := densejob(t, server.Env(), "import", tempFile(t, "p.csv", "hyperedge,node\nx,a\nx,b\n"))
	require.Contains(t, out.stdout, "Added 1 node and 1 relationship.")
	require.Contains(t, out.stderr, "other data")
	require.Equal(t, []string{"a mine x 1", "b  x 1"}, lines(t, server, "MATCH (n)-->(h) RETURN n.id, n.note, h.id, h.weight"))
}

func TestImportRefusesBeforeItWrites(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, `CREATE (:Numbered {id: 7}), (:Twice {id: 'a'}), (:Twice {id: 'a'}),
		(:Node {id: 'z'})-[:MEMBER_OF]->(:Hyperedge {id: 'x'})`)
	const data = "MATCH (n) RETURN labels(n), properties(n), COUNT { (n)--() }"
	before := lines(t, server, data)
	good := tempFile(t, "p.csv", "hyperedge,node\nx,a\nx,b\n")
	for _, tc := range []struct {
		args []string
		code int
		want string
	}{
		{nil, 2, "give a file"},
		{[]string{good, good}, 2, "one file"},
		{[]string{good, "--relationship", "A", "--relationship", "B"}, 2, "--relationship once"},
		{[]string{good, "--node-label", "A", "--node-label", "B"}, 2, "--node-label once"},
		{[]string{good, "--node-label", "DenseRun"}, 2, "uses for its results"},
		{[]string{good, "--node-label", "Hyperedge"}, 2, "label of the hyperedges"},
		{[]string{good, "--weight", "id"}, 2, "--weight cannot be"},
		{[]string{good, "--node-label", "Numbered"}, 3, "is not text"},
		{[]string{good, "--node-label", "Twice"}, 3, "is not unique"},
		{[]string{good}, 3, "choose another --hyperedge-label"},
		{[]string{tempFile(t, "e.csv", "source,target,weight\na,b,1\nb,c,-1\n")}, 3, "line 3"},
		{[]string{tempFile(t, "e.csv", "source,target\na,"+strings.Repeat("b", 9000))}, 3, "too long"},
	} {
		densejob(t, server.Env(), append([]string{"import"}, tc.args...)...).requireFailure(t, tc.code, tc.want)
	}
	require.Equal(t, before, lines(t, server, data))
}

const ratings = "userId,productId\n1,4\n1,5\n2,4\n2,5\n3,4\n3,5\n4,1\n5,1\n7,7\n"

func TestImportLabelsEachSide(t *testing.T) {
	for _, shape := range []string{"--relationship=RATED", "--hyperedge-label=Rating"} {
		t.Run(shape, func(t *testing.T) {
			server := neotest.Shared(t)
			file := tempFile(t, "ratings.csv", ratings)
			out := densejob(t, server.Env(), "import", file, "--format=bipartite", shape)
			require.Contains(t, out.printedRun(t), "--node-label userId --node-label productId --node-key id")
			require.NotContains(t, out.stderr, "other data")
			want := densejob(t, nil, runWith("--k 5 --top 1 --format bipartite --input", file)...).found(t)
			got := densejob(t, server.Env(), runWith("--k 5 --top 1 --hyperedge-name none "+out.printedRun(t), "--dry-run")...).found(t)
			require.Equal(t, want.Communities, got.Communities)
			require.InDelta(t, 6, got.Communities[0].Value, 0)
			require.Equal(t, []string{"productId 4", "userId 6"}, lines(t, server, "MATCH (n:userId|productId) RETURN labels(n)[0], count(n)"))
			require.Equal(t, []string{"1"}, lines(t, server, "MATCH (:userId {id: '4'})-[*1..2]-(p:productId) RETURN p.id"))
			require.Contains(t, densejob(t, server.Env(), "import", file, "--format=bipartite", shape).stdout, "Nothing was new")
			densejob(t, server.Env(), "import", file, "--format=bipartite", "--node-label=User").requireFailure(t, 2, "--node-label twice")
			named := densejob(t, server.Env(), "import", file, "--format=bipartite", "--node-label=User", "--node-label=Product")
			require.Contains(t, named.printedRun(t), "--node-label User --node-label Product")
			require.Equal(t, []string{"9"}, lines(t, server, "MATCH (:User)-[r]->(:Product) RETURN count(r)"))
		})
	}
}
