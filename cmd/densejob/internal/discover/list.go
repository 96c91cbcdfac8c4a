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
		keys := c.Members[0].Keys
		if len(c.Members) > 1 {
			keys = nil
			for _, m := range c.Members {
				if len(m.Keys) > 0 {
					keys = append(keys, c.keySetting(m, m.Keys[0]))
				}
			}
		}
		rows[i] = []string{
			strconv.Itoa(i + 1), string(c.Kind), c.Pattern(),
			console.Count(c.nodes()), c.count(c.Hyperedges), c.count(c.Pins), some(keys), some(weights), c.note,
		}
	}
	return console.WriteTable(w, []console.Column{
		{Title: "#", Right: true}, {Title: "KIND"}, {Title: "PATTERN"},
		{Title: "NODES", Right: true}, {Title: "HYPEREDGES", Right: true}, {Title: "PINS", Right: true},
		{Title: "KEYS"}, {Title: "NUMERIC"}, {Title: "NOTE"},
	}, rows)
}

// count writes a count, after a tilde if it is an estimate.
func (c Candidate) count(n int64) string {
	if c.Estimated {
		return "~" + console.Count(n)
	}
	return console.Count(n)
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
