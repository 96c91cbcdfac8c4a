package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

const (
	accounts       = 600
	randomPayments = 900
)

var ringSizes = []int{15, 12, 9}

// payments returns a file of accounts that pay a few others at random, and the keys of
// each ring. Every two members of a ring have paid each other. Amounts are alike inside
// and outside the rings, so only the shape gives a ring away.
func payments(seed uint64) (text string, rings [][]string) {
	random := rand.New(rand.NewPCG(seed, 0))
	var rows []string
	paid := map[[2]int]bool{}
	pay := func(from, to int) {
		if pair := [2]int{min(from, to), max(from, to)}; from != to && !paid[pair] {
			paid[pair] = true
			rows = append(rows, fmt.Sprintf("%s,%s,%d\n", key(from), key(to), 50+random.IntN(101)))
		}
	}

	unused := random.Perm(accounts)
	for _, size := range ringSizes {
		var keys []string
		for i, account := range unused[:size] {
			keys = append(keys, key(account))
			for _, other := range unused[:i] {
				pay(account, other)
			}
		}
		rings, unused = append(rings, keys), unused[size:]
	}
	for total := len(rows) + randomPayments; len(rows) < total; {
		pay(random.IntN(accounts), random.IntN(accounts))
	}
	random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	return "source,target,weight\n" + strings.Join(rows, ""), rings
}

func key(account int) string { return fmt.Sprintf("AC%03d", account) }
