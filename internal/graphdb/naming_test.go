package graphdb_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/testkit/neotest"
)

func TestKeysApplyToEveryLabelOrToOne(t *testing.T) {
	naming, err := graphdb.NewNaming([]string{"User", "", "Product", "User"}, []string{"shop", "User:id", "Product:sku", "dc:title", "shop"})
	require.NoError(t, err)
	require.Equal(t, graphdb.Naming{
		{Label: "User", Key: []string{"shop", "id", "dc:title"}}, {Label: "Product", Key: []string{"shop", "sku", "dc:title"}},
	}, naming)

	for says, given := range map[string][2][]string{
		"add --node-key B:PROPERTY": {{"A", "B"}, {"A:id"}},
		"names no property":         {{"A"}, {"A:"}},
		"could not be told apart":   {{"A", "A:B"}, {"id"}},
	} {
		_, err := graphdb.NewNaming(given[0], given[1])
		require.ErrorIs(t, err, fault.ErrSettings)
		require.ErrorContains(t, err, says)
	}
}

func TestNodesAreLocatedAndConfirmedByEveryKindOfKey(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, `CREATE (:A {id: 4.0, name: 'float'}), (:A {id: date('2024-05-01'), name: 'date'}), (:A:B {id: 5, x: 5, y: 5, name: 'both'}),
		(:B {x: 'p|q', y: 'r\\', name: 'first'}), (:B {x: 'p', y: 'q|r\\', name: 'second'}), (:B {x: 4, y: true, name: 'mixed'}),
		(:A {id: 'twin'}), (:A {id: 'twin'})`)
	naming := graphdb.Naming{{Label: "A", Key: []string{"id"}}, {Label: "B", Key: []string{"x", "y"}}}
	for ref, want := range map[graphdb.NodeRef]string{
		{Key: "A:4", Integer: true}: "float", {Key: "A:2024-05-01"}: "date", {Key: "A:5", Integer: true}: "both",
		{Key: `B:p\|q|r\\`}: "first", {Key: `B:p|q\|r\\`}: "second", {Key: "B:4|true", Integer: true}: "mixed",
		{Key: "B:5|5", Integer: true}: "", {Key: "A:twin"}: "", {Key: "C:4"}: "", {Key: "B:p"}: "",
	} {
		require.NoError(t, server.DB(t).Read(t.Context(), func(tx *graphdb.Tx) error {
			ids, err := naming.Locate(tx, []graphdb.NodeRef{ref})
			require.NoError(t, err)
			row, err := tx.One("OPTIONAL MATCH (n) WHERE elementId(n) = $id RETURN n.name", graphdb.Params{"id": ids[0]})
			require.NoError(t, err)
			require.Equal(t, want, row.At(0).String(), ref.Key)
			require.Equal(t, want == "", ids[0] == "", ref.Key)
			confirmed, err := naming.Confirm(tx, []string{ids[0], ids[0]}, []string{naming.Stamp(ref), "A:other"})
			require.Equal(t, []bool{want != "", false}, confirmed, ref.Key)
			return err
		}))
	}
}

func TestStampsOfAllPropertiesAndOfWitnessesAreBothConfirmed(t *testing.T) {
	server := neotest.Shared(t)
	node := server.Exec(t, "CREATE (n {name: 'a', serial: 7, embedding: [0.5, 1.5]}) RETURN elementId(n)")[0].At(0).String()
	naming, db := graphdb.Naming{{}}, server.DB(t)
	stamps := []string{"bf1d9620f5f03121"} // as the first release stored it
	require.NoError(t, db.Read(t.Context(), func(tx *graphdb.Tx) error {
		witnesses, err := tx.ChooseWitnesses("MATCH (n)", nil)
		require.NoError(t, err)
		require.EqualValues(t, `["name","serial"]`, witnesses)
		row, err := tx.One("MATCH (n) RETURN "+witnesses.Identity("n"), nil)
		require.NoError(t, err)
		stamps = append(stamps, naming.Stamp(graphdb.NodeRef{Fingerprint: graphdb.Fingerprint(row.At(0)), Witnesses: witnesses}))
		return nil
	}))
	confirm := func() (confirmed []bool) {
		require.NoError(t, db.Read(t.Context(), func(tx *graphdb.Tx) (err error) {
			confirmed, err = naming.Confirm(tx, []string{node, node}, stamps)
			return err
		}))
		return confirmed
	}
	require.Equal(t, []bool{true, true}, confirm())
	server.Exec(t, "MATCH (n) SET n.embedding = [2.5]")
	require.Equal(t, []bool{false, true}, confirm())
	server.Exec(t, "MATCH (n) SET n.serial = 8")
	require.Equal(t, []bool{false, false}, confirm())
}
