package store

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/database"
	"densejob/hypergraph"
	"densejob/loader"
)

// newShop has users and products whose keys are equal, and of every type that a key can have.
func newShop(t *testing.T) world {
	t.Helper()
	w := emptyWorld(t)
	w.rows(`UNWIND range(1, 5) AS i
		CREATE (:User {id: toFloat(i), name: 'u' + i, joined: date('2026-01-01') + duration({days: i})})
		CREATE (:Product {id: i, shop: 'x|y', name: 'p' + i})`)
	w.rows(`MATCH (u:User), (p:Product) CREATE (u)-[:RATED]->(p)`)
	w.rows(`MATCH (u:User), (v:User) WHERE u.id < v.id CREATE (u)-[:RATED]->(v)`)
	return w
}

// picked loads a source, and returns a result with one community of the nodes with these names.
func (w world) picked(source loader.Neo4jSource, names ...string) Result {
	w.Helper()
	source.Relationships = []string{"RATED"}
	graph, err := loader.Neo4j(w.Context(), w.db, source, loader.Rules{})
	require.NoError(w, err)
	var nodes []hypergraph.Node
	for node := range hypergraph.Node(graph.Index.Nodes()) { //nolint:gosec // a few nodes
		nodes = append(nodes, node)
	}
	shown, err := graph.DisplayNames(w.Context(), w.db, "name", nodes)
	require.NoError(w, err)
	for i, name := range shown {
		shown[i] = name[strings.Index(name, ":")+1:] // without the label
	}
	var community Community
	for _, name := range names {
		require.Contains(w, shown, name)
		community.Members = append(community.Members, Member{Node: graph.Ref(nodes[slices.Index(shown, name)])})
	}
	return Result{
		NodeLabels: source.NodeLabels, NodeKeys: source.NodeKeys, Label: "Flagged", KeepRuns: 1, Communities: []Community{community},
	}
}

func shopBy(keys ...string) loader.Neo4jSource {
	return loader.Neo4jSource{NodeLabels: []string{"User", "Product"}, NodeKeys: keys}
}

const flaggedNames = `MATCH (n:Flagged) RETURN n.name ORDER BY n.name`

func TestMembersOfSeveralLabels(t *testing.T) {
	for name, test := range map[string]struct {
		keys   []string
		stored string
	}{
		"equal keys, one a float": {[]string{"id"}, "[User:1 User:2 Product:2]"},
		"a date and a composite":  {[]string{"User:joined", "Product:shop", "Product:id"}, `[User:2026-01-02 User:2026-01-03 Product:x\|y|2]`},
		"no keys":                 {},
	} {
		t.Run(name, func(t *testing.T) {
			w, source := newShop(t), shopBy(test.keys...)
			w.rows(`MATCH (n {name: 'p1'}) SET n:Flagged`)
			first := w.publish(rings, w.picked(source, "u1", "u2", "p2"))[0]
			w.expect(flaggedNames, "p1", "p2", "u1", "u2")
			w.rows(`MATCH (c:DenseCommunity) SET c.note = 'seen'`)

			second := w.publish(rings, w.picked(source, "u2", "p2", "p3"))[0]
			require.Equal(t, first.ID, second.ID)
			w.expect(flaggedNames, "p1", "p2", "p3", "u2")
			if test.keys != nil {
				w.expect(`MATCH (c:DensePastCommunity) RETURN c.memberKeys, c.nodeLabels, c.nodeLabel`, test.stored+" [User Product] null")
			}

			w.rows(`MATCH ()-[m:IN_DENSE_COMMUNITY]->() DELETE m`)
			w.rows(`MATCH (old:User|Product) CREATE (n) SET n = properties(old), n:$(labels(old)) DETACH DELETE old`)
			w.rows(`MATCH (u:User), (p:Product) CREATE (u)-[:RATED]->(p)`)
			third := w.publish(rings, w.picked(source, "p2", "p3", "u4"))[0]
			require.Equal(t, test.keys != nil, third.ID == first.ID, "a key keeps the id through a reload")
			w.expect(flaggedNames, "p1", "p2", "p3", "u4")

			status, err := Status(t.Context(), w.db, rings.Job)
			require.NoError(t, err)
			require.Len(t, status.Runs, 2)
			w.reload()
			require.Equal(t, Cleaned{Communities: 1, Runs: 2, Retired: 1}, w.clean(rings))
			w.expect(flaggedNames, "p1")
			w.expect(`MATCH (x:!User&!Product) RETURN x.note`, "seen")
		})
	}
}

func TestEqualKeysOfAnotherLabelContinueNoCommunity(t *testing.T) {
	w := newShop(t)
	users := w.publish(rings, w.picked(shopBy("id"), "u1", "u2"))[0]
	require.NotEqual(t, users.ID, w.publish(rings, w.picked(shopBy("id"), "p1", "p2"))[0].ID)
}

func TestARetiredCommunityReturnsAfterALabelIsAdded(t *testing.T) {
	w := newShop(t)
	users := loader.Neo4jSource{NodeLabels: []string{"User"}, NodeKeys: []string{"id"}}
	id := w.publish(rings, w.picked(users, "u1", "u2", "u3"))[0].ID
	w.rows(`MATCH (c:DenseCommunity) SET c.note = 'seen'`)
	w.publish(rings, w.picked(users, "u4", "u5"))

	require.Equal(t, id, w.publish(rings, w.picked(shopBy("id"), "u1", "u2", "p1"))[0].ID)
	w.expect(`MATCH (c:DenseCommunity) RETURN c.note, c.nodeLabel, c.nodeKeys`, "seen null [User:id Product:id]")
	require.Equal(t, id, w.publish(rings, w.picked(users, "u1", "u2"))[0].ID)
	w.expect(`MATCH (x:DenseCommunity|DenseResult) RETURN DISTINCT x.nodeLabel, x.nodeKey, x.nodeLabels, x.nodeKeys`, "User id null null")
}

func TestAResultThatContradictsItsLabelsIsRefused(t *testing.T) {
	w := newShop(t)
	before := w.everything()
	_, err := w.tryPublish(rings, w.picked(shopBy("id"), "u1", "p1").as("User"))
	require.ErrorIs(t, err, database.ErrSettings)
	require.ErrorContains(t, err, "choose another --label")

	result := w.picked(shopBy("id"), "u1", "p1")
	result.NodeLabels = []string{"User", "Shop"}
	_, err = w.tryPublish(rings, result)
	require.ErrorIs(t, err, database.ErrSettings)
	require.ErrorContains(t, err, `"Product:1"`)
	require.Equal(t, before, w.everything())
}

func TestFormat1WithSeveralLabelsIsRead(t *testing.T) {
	w := emptyWorld(t)
	w.rows(format1Optional)
	w.rows(`MATCH (u:User), (p:Product) SET u.name = 'u', p.name = 'p' CREATE (u)-[:RATED]->(p)`)
	result := w.picked(shopBy("User:id", "Product:shop", "Product:sku"), "u", "p")
	require.Equal(t, "00000000000000dd", w.publish(Scope{Job: "ratings"}, result)[0].ID)
	w.expect(`MATCH (n:DenseMember) RETURN n`)
}
