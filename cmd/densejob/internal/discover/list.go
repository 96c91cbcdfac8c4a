package discover

import (
	"io"
	"strconv"
	"strings"

	"densejob/cmd/densejob/internal/console"
)

// listedNames is how many properties a cell of the list shows. The config has
// them all.
const listedNames = 3

// WriteList writes the candidates as a table, numbered from 1.
func WriteList(w io.Writer, candidates []Candidate) error {
	rows := make([][]string, len(candidates))
	for i, c := range candidates {
		var weights []string
		for _, p := range c.Weights {
			weights = append(weights, p.Name)
		}
		rows[i] = []string{
			strconv.Itoa(i + 1), c.Kind(), c.Pattern(),
			console.Count(c.Nodes), console.Count(c.Hyperedges), console.Count(c.Pins), some(c.Keys), some(weights),
		}
	}
	return console.WriteTable(w, []console.Column{
		{Title: "#", Right: true}, {Title: "KIND"}, {Title: "PATTERN"},
		{Title: "NODES", Right: true}, {Title: "HYPEREDGES", Right: true}, {Title: "PINS", Right: true},
		{Title: "KEYS"}, {Title: "NUMERIC"},
	}, rows)
}

func some(names []string) string {
	switch {
	case len(names) == 0:
		return "-"
	case len(names) > listedNames:
		return strings.Join(names[:listedNames], ", ") + ", …"
	default:
		return strings.Join(names, ", ")
	}
}
