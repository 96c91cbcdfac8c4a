package synth

import (
	"math/rand/v2"
	"slices"

	"densejob/hypergraph"
)

// Identities describes clients who share identifiers, most of them for honest
// reasons. Equal descriptions give equal data.
type Identities struct {
	Clients int
	Rings   []int // the size of each ring
	// A ring has Pool identifiers for each member, and at least four. Each member
	// uses from two to MostUsed of them.
	Pool     float64
	MostUsed int

	Offices     int // of 10 to 59 clients, most of whom share two or three identifiers
	Networks    int // popular identifiers, whose sizes follow Zipf's law
	ChancePairs int // identifiers that two strangers share, such as a reissued number
	Seed        uint64
}

// An Identifier is something that two or more clients share.
type Identifier struct {
	Kind    string
	Clients []hypergraph.Node // ascending
}

// Generate returns the shared identifiers and the members of each ring.
func (d Identities) Generate() (identifiers []Identifier, rings [][]hypergraph.Node) {
	random := rand.New(rand.NewPCG(d.Seed, 1))
	share := func(kind string, clients []hypergraph.Node) {
		if clients = slices.Compact(slices.Sorted(slices.Values(clients))); len(clients) > 1 {
			identifiers = append(identifiers, Identifier{kind, clients})
		}
	}
	some := func(clients []hypergraph.Node, part float64) []hypergraph.Node {
		return slices.DeleteFunc(slices.Clone(clients), func(hypergraph.Node) bool { return random.Float64() >= part })
	}
	var honest []hypergraph.Node
	for _, v := range random.Perm(d.Clients) {
		honest = append(honest, hypergraph.Node(v))
	}

	var homes [][]hypergraph.Node
	for _, size := range d.Rings {
		ring := honest[:size]
		pool := make([][]hypergraph.Node, max(4, int(float64(d.Pool*float64(size))+0.5)))
		for i, v := range ring {
			for _, used := range random.Perm(len(pool))[:2+random.IntN(d.MostUsed-1)] {
				pool[used] = append(pool[used], v)
			}
			homes = append(homes, ring[i:i+1])
		}
		for i, clients := range pool {
			share([]string{"device", "phone", "card", "address"}[i%4], clients)
		}
		rings, honest = append(rings, ring), honest[size:]
	}
	for rest := honest; len(rest) > 0; {
		home := rest[:min(len(rest), householdSize(random))]
		share("address", home)
		for _, kind := range []string{"device", "card"}[:random.IntN(3)] {
			share(kind, some(home, 0.7))
		}
		homes, rest = append(homes, home), rest[len(home):]
	}
	for range d.Offices {
		staff := make([]hypergraph.Node, 10+random.IntN(50))
		for i := range staff {
			staff[i] = honest[random.IntN(len(honest))]
		}
		for _, kind := range []string{"network", "phone", "address"}[:2+random.IntN(2)] {
			share(kind, some(staff, 0.8))
		}
	}
	for rank := 1; rank <= d.Networks; rank++ {
		var clients []hypergraph.Node
		for range max(4, len(homes)/10/rank) {
			clients = append(clients, homes[random.IntN(len(homes))]...)
		}
		share("network", clients)
	}
	for range d.ChancePairs {
		share("phone", []hypergraph.Node{hypergraph.Node(random.IntN(d.Clients)), hypergraph.Node(random.IntN(d.Clients))})
	}
	return identifiers, rings
}

// householdSize is 1 for three homes in five, and at most 5.
func householdSize(random *rand.Rand) int {
	size := 1
	for size < 5 && random.Float64() < 0.4 {
		size++
	}
	return size
}
