package graphfile

import (
	"testing"

	"github.com/stretchr/testify/require"
)

const incidences = `"incidences": [{"edge": "x", "node": "a"}, {"edge": "y", "node": 7.0, "direction": "head"},
	{"node": "b\u00e9", "edge": "x", "attrs": {"role": [1, {}]}}, {"edge": "y", "node": "a", "weight": 1}]`

func document(fields string) string { return "{" + fields + ", " + incidences + "}" }

func TestHIF(t *testing.T) {
	const weights = `"edges": [{"edge": "x", "weight": 2.5, "attrs": {"weight": 9}}, {"edge": "y", "attrs": {"weight": "4"}}]`
	checkReadings(t, map[string]reading{
		"unweighted":    {text: document(`"network-type": "asc", "metadata": {"a": null}, "nodes": [{"node": "c"}]`), want: "7+a=1 a+bé=1"},
		"weights first": {text: document(weights), want: "7+a=4 a+bé=2.5"},
		"weights last":  {text: "{" + incidences + "," + weights + "}", want: "7+a=4 a+bé=2.5"},
		"incidence weights": {
			text: `{"incidences": [{"edge": 1, "node": 1, "weight": -2}, {"edge": 1, "node": 2}]}`, want: "1+2=1", warn: "incidences",
		},
		"mixed ids": {text: `{"incidences": [{"edge": 1, "node": 1}, {"edge": "1", "node": 2}]}`, want: "1+2=1", warn: "same id"},

		"no hyperedge":     {text: `{"incidences": [{"edge": 1, "node": 2}]}`, err: "no usable hyperedge"},
		"some weights":     {text: document(`"edges": [{"edge": "x", "weight": 2}]`), err: `hyperedge "y": the weight is missing`},
		"negative weight":  {text: document(`"edges": [{"edge": "x", "weight": -2}]`), err: "/edges/0: the weight -2"},
		"odd attribute":    {text: document(`"edges": [{"edge": "x", "attrs": {"weight": []}}]`), err: "given as an array"},
		"no incidences":    {text: `{}`, err: `"incidences" is missing`},
		"an array":         {text: `[["a", "b"]]`, err: "the top level is an array and must be an object"},
		"unknown field":    {text: document(`"links": []`), err: `"/links" is not a field`},
		"field of another": {text: document(`"nodes": [{"node": 1, "edge": 2}]`), err: `"/nodes/0/edge" is not a field`},
		"no edge id":       {text: document(`"edges": [{"edge": 1}, {}]`), err: `"/edges/1" lacks the required field "edge"`},
		"no node id":       {text: `{"incidences": [{"edge": 1}]}`, err: `lacks the required field "node"`},
		"fractional id":    {text: document(`"nodes": [{"node": 1.5}]`), err: "is 1.5 and must be a string or an integer"},
		"null id":          {text: document(`"nodes": [{"node": null}]`), err: "is null and must be a string or a number"},
		"text weight":      {text: document(`"nodes": [{"node": 1, "weight": "2"}]`), err: "is a string and must be a number"},
		"network type":     {text: document(`"network-type": "mixed"`), err: `cannot be "mixed"`},
		"direction":        {text: `{"incidences": [{"edge": 1, "node": 1, "direction": "up"}]}`, err: `cannot be "up"`},
		"metadata":         {text: document(`"metadata": []`), err: "must be an object"},
		"repeated field":   {text: document(incidences), err: "duplicate"},
		"cut short":        {text: "{" + incidences, err: "not valid JSON at byte"},
		"two documents":    {text: "{" + incidences + "} {}", err: "more JSON follows"},
		"no such weight":   {text: "{" + incidences + "}", src: Source{NodeWeight: "risk"}, err: "--node-weight"},
		"two node weights": {
			text: document(`"nodes": [{"node": 1, "weight": 2}, {"node": 1, "weight": 3}]`), src: Source{NodeWeight: "weight"}, err: "another weight",
		},
	})
}

func TestHIFNodeWeightsAreReadOnRequest(t *testing.T) {
	text := document(`"nodes": [{"node": "a", "weight": 2, "attrs": {"risk": 5}}]`)
	for name, want := range map[string]float64{"": 0, "weight": 2, "risk": 5} {
		g, err := loadText(t, text, Source{NodeWeight: name})
		require.NoError(t, err)
		a, _ := g.Find("a")
		require.InDelta(t, want, g.Index.NodeWeight(a), 0, name)
	}
}
