package graphfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"densejob/internal/ingest"
	"densejob/internal/suggest"
)

// networkx's write_edgelist writes two nodes and a Python dictionary of the edge's
// attributes on each line, as in: a b {'weight': 3}. It quotes no node.

// cutAttributes returns the text before a line's dictionary, the mark that stands
// between them, and the dictionary. That is nil if the line ends in none.
func cutAttributes(line []byte) (nodes []byte, separator byte, attributes []byte) {
	line = bytes.TrimSpace(line)
	for at := 1; at+1 < len(line); at++ {
		if line[at] == '{' && (isQuote(line[at+1]) || line[at+1] == '}') && strings.IndexByte(delimiters+" ", line[at-1]) >= 0 {
			nodes, separator = line[:at-1], line[at-1]
			if n := len(nodes); separator == ' ' && n > 0 && strings.IndexByte(delimiters, nodes[n-1]) >= 0 {
				nodes, separator = nodes[:n-1], nodes[n-1]
			}
			return nodes, separator, line[at:]
		}
	}
	return nil, 0, nil
}

func isNetworkX(in *input) bool {
	lines := in.sample().lines
	if !in.allowsPairs() || len(lines) == 0 || len(lines) > 2 && !strings.HasSuffix(strings.TrimSpace(lines[1].text), "}") {
		return false
	}
	nodes, separator, attributes := cutAttributes([]byte(lines[0].text))
	fields, _ := (&splitter{separator: separator, brackets: true}).split(nodes)
	// Other tables may end in JSON too, but only spaces make a node several fields.
	return eachEntry(attributes, func(_, _ []byte) {}) && (len(fields) == 2 || len(fields) > 2 && separator == ' ' && len(in.Columns) == 0)
}

type networkXReader struct {
	*input
	pairs    *pairWriter
	splitter splitter
	swapped  bool   // --columns puts the second node first
	weight   string // the attribute that holds it, or "" if every weight is 1
}

func readNetworkX(in *input) error {
	s := in.sample()
	_, separator, _ := cutAttributes([]byte(s.lines[0].text))
	r := &networkXReader{input: in, splitter: splitter{separator: separator, brackets: true}}
	note, err := r.chooseWeight(s.lines)
	if err != nil {
		return err
	}
	if r.pairs, err = newPairWriter(in.out, pairing{shape: cmp.Or(in.Format, edges)}); err != nil {
		return err
	}
	return r.pairs.finish(in.lines().each(func(line []byte) error {
		if len(bytes.TrimSpace(line)) == 0 || s.tags.isComment(line) && !bytes.HasSuffix(line, []byte("}")) {
			return nil
		}
		return r.readEdge(line)
	}), note)
}

// chooseWeight follows --columns, or else takes the attribute "weight" if the sample has it.
func (r *networkXReader) chooseWeight(sample []line) (note string, err error) {
	var names, numeric []string
	for _, l := range sample {
		_, _, attributes := cutAttributes([]byte(l.text))
		eachEntry(attributes, func(name, value []byte) {
			if len(names) < maxColumns && !slices.Contains(names, string(name)) {
				if names = append(names, string(name)); !isNotNumber(value) {
					numeric = append(numeric, string(name))
				}
			}
		})
	}
	switch c := r.Columns; {
	case len(c) == 0 && slices.Contains(names, "weight"):
		r.weight = "weight"
	case len(c) == 0 && len(numeric) > 0:
		note = fmt.Sprintf("the attribute %.60q is not used and every weight is 1; if it is the weight, give --columns 1,2,%.60s",
			numeric[0], numeric[0])
	case len(c) == 0:
	case len(c) == 1 || c[0]+","+c[1] != "1,2" && c[0]+","+c[1] != "2,1":
		return "", columnsError("takes 1,2 or 2,1 for an edge list of networkx, and then the attribute that is the weight, as in 1,2,weight")
	default:
		if r.swapped = c[0] == "2"; len(c) == 3 {
			r.weight = c[2]
		}
		if r.weight == "3" { // the dictionary's position
			r.weight = "weight"
		}
		if r.weight != "" && r.weight != "weight" && !slices.Contains(names, r.weight) && len(sample) < sampleRows {
			return "", columnsError(fmt.Sprintf("names %q, which no edge has; %s", r.weight, suggest.Hint(r.weight, names)))
		}
	}
	return note, nil
}

func (r *networkXReader) readEdge(line []byte) error {
	nodes, _, attributes := cutAttributes(line)
	w, unforeseen := ingest.Number(1), false
	if r.weight != "" {
		w = ingest.Weight{}
	}
	isDictionary := eachEntry(attributes, func(name, value []byte) {
		if r.weight == "" {
			unforeseen = unforeseen || len(r.Columns) == 0 && string(name) == "weight"
		} else if string(name) == r.weight && string(value) != "None" {
			w = ingest.ParseWeight(value)
		}
	})
	keys, err := r.splitter.split(nodes)
	switch {
	case !isDictionary:
		return errors.New("the line does not end in a dictionary such as {'weight': 3}, as the first does; correct it, or remove it")
	case err != nil || len(keys) != 2 || len(keys[0]) == 0:
		return fmt.Errorf("%.60q is not two nodes; if their names hold spaces, write the file with write_edgelist(..., delimiter='\\t')", nodes)
	case unforeseen:
		return errors.New("this edge has a weight and the first ones have none; give --columns 1,2,weight --default-weight 1 to read it")
	case r.swapped:
		keys[0], keys[1] = keys[1], keys[0]
	}
	return r.pairs.add(r.lines().number, keys[0], keys[1], w)
}
