package formats

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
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
		if line[at] == '{' && (scan.IsQuote(line[at+1]) || line[at+1] == '}') && strings.IndexByte(scan.Delimiters+" ", line[at-1]) >= 0 {
			nodes, separator = line[:at-1], line[at-1]
			if n := len(nodes); separator == ' ' && n > 0 && strings.IndexByte(scan.Delimiters, nodes[n-1]) >= 0 {
				nodes, separator = nodes[:n-1], nodes[n-1]
			}
			return nodes, separator, line[at:]
		}
	}
	return nil, 0, nil
}

func isNetworkX(in *input) bool {
	lines := in.sample().Lines
	if !in.AllowsPairs() || len(lines) == 0 || len(lines) > 2 && !strings.HasSuffix(strings.TrimSpace(lines[1].Text), "}") {
		return false
	}
	nodes, separator, attributes := cutAttributes([]byte(lines[0].Text))
	fields, _ := (&scan.Splitter{Separator: separator, Brackets: true}).Split(nodes)
	// Other tables may end in JSON too, but only spaces make a node several fields.
	return scan.EachEntry(attributes, func(_, _ []byte) {}) && (len(fields) == 2 || len(fields) > 2 && separator == ' ' && len(in.Columns) == 0)
}

type networkXReader struct {
	*input
	pairs    *pairWriter
	splitter scan.Splitter
	swapped  bool   // --columns puts the second node first
	weight   string // the attribute that holds it, or "" if every weight is 1
}

func readNetworkX(in *input) error {
	s := in.sample()
	_, separator, _ := cutAttributes([]byte(s.Lines[0].Text))
	r := &networkXReader{input: in, splitter: scan.Splitter{Separator: separator, Brackets: true}}
	note, err := r.chooseWeight(s.Lines)
	if err != nil {
		return err
	}
	if r.pairs, err = newPairWriter(in.out, table.Pairing{Shape: cmp.Or(in.Format, source.Edges)}); err != nil {
		return err
	}
	return r.pairs.finish(in.lines().Each(func(line []byte) error {
		if len(bytes.TrimSpace(line)) == 0 || s.Tags.IsComment(line) && !bytes.HasSuffix(line, []byte("}")) {
			return nil
		}
		return r.readEdge(line)
	}), note)
}

// chooseWeight follows --columns, or else takes the attribute "weight" if the sample has it.
func (r *networkXReader) chooseWeight(sample []scan.Line) (note string, err error) {
	var names, numeric []string
	for _, l := range sample {
		_, _, attributes := cutAttributes([]byte(l.Text))
		scan.EachEntry(attributes, func(name, value []byte) {
			if len(names) < table.MaxColumns && !slices.Contains(names, string(name)) {
				if names = append(names, string(name)); !scan.IsNotNumber(value) {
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
		return "", source.ColumnsError("takes 1,2 or 2,1 for an edge list of networkx, and then the attribute that is the weight, as in 1,2,weight")
	default:
		if r.swapped = c[0] == "2"; len(c) == 3 {
			r.weight = c[2]
		}
		if r.weight == "3" { // the dictionary's position
			r.weight = "weight"
		}
		if r.weight != "" && r.weight != "weight" && !slices.Contains(names, r.weight) && len(sample) < scan.SampleRows {
			return "", source.ColumnsError(fmt.Sprintf("names %q, which no edge has; %s", r.weight, suggest.Hint(r.weight, names)))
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
	isDictionary := scan.EachEntry(attributes, func(name, value []byte) {
		if r.weight == "" {
			unforeseen = unforeseen || len(r.Columns) == 0 && string(name) == "weight"
		} else if string(name) == r.weight && string(value) != "None" {
			w = ingest.ParseWeight(value)
		}
	})
	keys, err := r.splitter.Split(nodes)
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
	return r.pairs.add(r.lines().Number, keys[0], keys[1], w)
}
