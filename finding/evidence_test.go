package finding

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
)

func withMembers(n int) (f Finding) {
	for m := range n {
		f.Members = append(f.Members, fmt.Sprint("member ", m))
	}
	return f
}

func evidenceNames(c Finding) (names []string) {
	for _, e := range c.Evidence {
		names = append(names, e.Name)
	}
	return names
}

func TestASmallHyperedgeInsideBeatsAPopularOne(t *testing.T) {
	c := withMembers(9)
	c.Links = []Link{{Edge: 4, Members: []int{0, 1, 2, 3, 4, 5, 6, 7, 8}, Outside: 30, Weight: 1}, {Edge: 5, Members: []int{0, 1}, Weight: 1}}
	assert.Equal(t, []hypergraph.Edge{5, 4}, c.worthNaming())
	c.Explain([]Evidence{
		{Name: "popular", Weight: 1, Size: 39, Members: c.Members},
		{Name: "pair", Weight: 1, Size: 2, Members: c.Members[:2]},
		{Name: "mostly inside", Weight: 1, Size: 5, Members: c.Members[:4]},
		{Name: "weightless", Size: 3, Members: c.Members[:3]},
	})
	assert.Equal(t, []string{"mostly inside", "pair", "popular"}, evidenceNames(c))
	assert.Equal(t, Evidence{Name: "mostly inside", Weight: 1, Size: 5, Inside: 4, Members: c.Members[:4]}, c.Evidence[0])
	assert.Len(t, c.Links, 3, "a named link takes the place of the unnamed one")
}

func TestRepeatedHyperedgesLeaveRoomForOthers(t *testing.T) {
	var named []Evidence
	for i := range 10 {
		members := withMembers(12).Members
		named = append(named, Evidence{Name: fmt.Sprint("payment", i), Weight: 9, Size: 2, Members: members[:2]},
			Evidence{Name: fmt.Sprint("device", i), Weight: 1, Size: 2, Members: members[i+1 : i+3]})
	}
	for range 2 {
		c := withMembers(12)
		c.Explain(named)
		assert.Equal(t, strings.Fields("payment0 payment1 payment2 payment3 device0 device1 device2 device3"), evidenceNames(c))
		slices.Reverse(named)
	}
}

func TestLinks(t *testing.T) {
	builder := hypergraph.NewBuilder()
	for weight, members := range [][]hypergraph.Node{{0, 1}, {1, 2, 3}, {1, 3, 4}, {2, 4}} {
		require.NoError(t, builder.Add(members, float64(weight)))
	}
	h, err := builder.Build(hypergraph.BuildOptions{Nodes: 5})
	require.NoError(t, err)
	assert.ElementsMatch(t, []Link{{Edge: 1, Members: []int{0, 1, 2}, Weight: 1}, {Edge: 2, Members: []int{0, 1}, Weight: 2, Outside: 1}},
		linksIn(h, []hypergraph.Node{3, 1, 2}))
}
