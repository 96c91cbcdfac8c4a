package recovery

import (
	"math/rand/v2"
	"slices"

	"densejob/internal/testkit/synth"
)

// plantRings returns 30 rings of 5 to 25 among 20,000 clients. The hard kind has
// thinner rings, more chance pairs, and offices.
func plantRings(hard bool, seed uint64) (edges []edge, rings [][]node) {
	d := synth.Identities{Clients: 20_000, Pool: 0.5, MostUsed: 4, Networks: 300, ChancePairs: 1000, Seed: seed}
	if hard {
		d.Pool, d.MostUsed, d.Offices, d.ChancePairs = 0.8, 3, 40, 4000
	}
	random := rand.New(rand.NewPCG(seed, 0))
	for range 30 {
		d.Rings = append(d.Rings, 5+random.IntN(21))
	}
	identifiers, rings := d.Generate()
	for _, identifier := range identifiers {
		edges = append(edges, edge{identifier.Clients, 1})
	}
	return edges, rings
}

// plantBlock adds users who review new products, as in the experiments of FRAUDAR
// (Hooi and others, 2016), and returns both. The style is their camouflage:
//
//	random    each fake review comes with one of any honest product
//	biased    the same, with products drawn by popularity
//	hijacked  the users are existing ones
//	reverse   honest users write half as many reviews of the new products
func (in *input) plantBlock(side int, density float64, style string, random *rand.Rand) (block []node) {
	var users, products, reviewed []node
	for v, isProduct := range in.product {
		if isProduct {
			products = append(products, node(v))
		} else {
			users = append(users, node(v))
		}
	}
	for _, e := range in.edges {
		reviewed = append(reviewed, e.members[slices.IndexFunc(e.members, func(v node) bool { return in.product[v] })])
	}
	random.Shuffle(len(users), func(i, j int) { users[i], users[j] = users[j], users[i] })
	oneOf := func(nodes []node) node { return nodes[random.IntN(len(nodes))] }
	review := func(user, product node) { in.edges = append(in.edges, edge{[]node{user, product}, 1}) }

	first := node(len(in.product))
	for i := range node(side) {
		user := first + node(side) + i
		if style == "hijacked" {
			user = users[i]
		}
		for product := first; product < first+node(side); product++ {
			if random.Float64() >= density {
				continue
			}
			review(user, product)
			block = append(block, user, product)
			switch {
			case style == "random":
				review(user, oneOf(products))
			case style == "biased":
				review(user, oneOf(reviewed))
			case style == "reverse" && random.IntN(2) == 0:
				review(oneOf(users), product)
			}
		}
	}
	slices.Sort(block)
	return slices.Compact(block)
}

// shuffle deals the pins of each side out anew, which leaves no true group.
func (in *input) shuffle(random *rand.Rand) {
	seats := map[bool][]*node{}
	for e := range in.edges {
		members := slices.Clone(in.edges[e].members)
		in.edges[e].members = members
		for i, v := range members {
			seats[in.product[v]] = append(seats[in.product[v]], &members[i])
		}
	}
	for _, side := range [][]*node{seats[false], seats[true]} {
		random.Shuffle(len(side), func(i, j int) { *side[i], *side[j] = *side[j], *side[i] })
	}
}
