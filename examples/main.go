// Command examples writes payments.csv, the synthetic input of the demo, to
// standard output.
//
// The accounts pay a few others at random. Three rings are planted among them,
// in which every two members have paid each other one way or the other. No real
// data is involved.
package main

import (
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"strings"
)

//go:generate sh -c "go run . > payments.csv"

const (
	defaultSeed    = 1
	accounts       = 600
	randomPayments = 900
)

var ringSizes = []int{15, 12, 9}

func main() {
	seed := flag.Uint64("seed", defaultSeed, "fixes the random choices")
	flag.Parse()
	text, _ := generate(*seed)
	if _, err := os.Stdout.WriteString(text); err != nil {
		log.Fatal(err)
	}
}

// generate returns the file and the keys of each ring. Amounts are alike inside
// and outside the rings, so only the shape gives a ring away.
func generate(seed uint64) (text string, rings [][]string) {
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
