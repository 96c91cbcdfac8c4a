// Command examples writes one of the synthetic example files to standard output.
// Each has three planted rings. No real data is involved.
package main

import (
	"flag"
	"log"
	"os"
)

//go:generate sh -c "go run . payments > payments.csv"
//go:generate sh -c "go run . identifiers > identifiers.csv"

const defaultSeed = 1

var generators = map[string]func(seed uint64) (text string, rings [][]string){
	"": payments, "payments": payments, "identifiers": identifiers,
}

func main() {
	seed := flag.Uint64("seed", defaultSeed, "fixes the random choices")
	flag.Parse()
	generate, known := generators[flag.Arg(0)]
	if !known {
		log.Fatalf("there is no example %q; name payments or identifiers", flag.Arg(0))
	}
	text, _ := generate(*seed)
	if _, err := os.Stdout.WriteString(text); err != nil {
		log.Fatal(err)
	}
}
