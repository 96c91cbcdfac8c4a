package main

import (
	"fmt"
	"strings"

	"densejob/hypergraph"
	"densejob/internal/testkit/synth"
)

// identifiers returns a file of clients and what they share, and the keys of each ring.
// Households, offices, public networks and reissued numbers share far more than the
// rings do, and no two members of a ring need have anything in common.
func identifiers(seed uint64) (text string, rings [][]string) {
	shared, planted := synth.Identities{
		Clients: 2000, Rings: []int{18, 14, 11}, Pool: 0.6, MostUsed: 4, Offices: 4, Networks: 30, ChancePairs: 150, Seed: seed,
	}.Generate()
	client := func(v hypergraph.Node) string { return fmt.Sprintf("C%04d", v) }

	var rows strings.Builder
	rows.WriteString("hyperedge,node\n")
	for i, identifier := range shared {
		// A stride that is coprime to 10,000 keeps the numbers from giving the rings away.
		name := fmt.Sprintf("%s-%04d", identifier.Kind, (i+1)*3701%10_000)
		for _, v := range identifier.Clients {
			rows.WriteString(name + "," + client(v) + "\n")
		}
	}
	rings = make([][]string, len(planted))
	for i, ring := range planted {
		for _, v := range ring {
			rings[i] = append(rings[i], client(v))
		}
	}
	return rows.String(), rings
}
