package formats

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"densejob/internal/fault"
	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
	"densejob/internal/ingest"
)

// An hMETIS file starts with the number of hyperedges, the number of nodes and an
// optional mode. One line for each hyperedge follows, with its nodes, which count
// from 1. In the modes 1 and 11 such a line starts with the hyperedge's weight. In
// the modes 10 and 11 the file ends with a line for each node, with its weight.

// hmetisSize is the first line of an hMETIS file.
type hmetisSize struct {
	hyperedges, nodes             uint64
	hyperedgeWeights, nodeWeights bool
}

func parseHMETISSize(fields []string) (size hmetisSize, ok bool) {
	var numbers [3]uint64
	if len(fields) < 2 || len(fields) > 3 {
		return size, false
	}
	for i, f := range fields {
		var err error
		if numbers[i], err = strconv.ParseUint(f, 10, 62); err != nil {
			return size, false
		}
	}
	mode := numbers[2]
	return hmetisSize{numbers[0], numbers[1], mode%10 == 1, mode >= 10}, slices.Contains([]uint64{0, 1, 10, 11}, mode)
}

// lines returns how many lines the file has, without comments.
func (s hmetisSize) lines() uint64 {
	if s.nodeWeights {
		return 1 + s.hyperedges + s.nodes
	}
	return 1 + s.hyperedges
}

// hmetisSizeOf returns the size that rows declare if they could start an hMETIS file.
func hmetisSizeOf(rows []table.Row) (size hmetisSize, ok bool) {
	if len(rows) < 2 || !table.All(rows, table.Row.Numeric) {
		return size, false
	}
	return parseHMETISSize(rows[0].Fields)
}

// countLine watches a list of edges whose first line may only count the rest, as in
// an hMETIS file in which every hyperedge has two nodes.
type countLine struct {
	first, second uint64 // the numbers on that line
	highest       uint64 // of the nodes in the sample
	hasZero       bool
	rows          uint64
}

// findCountLine returns nil unless the rows are pairs of whole numbers, none of
// which is above both numbers of the first.
func findCountLine(rows []table.Row) *countLine {
	size, ok := hmetisSizeOf(rows)
	if !ok || table.Widest(rows) != 2 {
		return nil
	}
	c := &countLine{first: size.hyperedges, second: size.nodes}
	for _, r := range rows[1:] {
		for _, f := range r.Fields {
			n, err := strconv.ParseUint(f, 10, 64)
			if err != nil || n > max(c.first, c.second) {
				return nil
			}
			c.highest, c.hasZero = max(c.highest, n), c.hasZero || n == 0
		}
	}
	return c
}

func (c *countLine) see([][]byte) (isPair bool, err error) {
	c.rows++
	return true, nil
}

func (c *countLine) warning() string {
	const problem = "the first line was read as an edge, but it also counts the "
	switch others := c.rows - 1; {
	case others < 2:
		return ""
	case others == c.first && c.highest <= c.second && !c.hasZero:
		return problem + "other lines and the nodes, as in an hMETIS file; give --format hmetis if it is one, or --format edges to confirm"
	case others == c.first && c.highest <= c.second, others == c.second && c.highest <= c.first:
		return problem + "nodes and the edges; put # before it if it is no edge, or give --format edges to confirm"
	}
	return ""
}

// isHMETIS goes by the name alone, since edge lists and METIS graphs look the same.
func isHMETIS(in *input) bool { return in.Format == source.HMETIS || in.namedAs(".hgr", ".hmetis") }

type hmetisReader struct {
	*input
	size    hmetisSize
	read    uint64 // lines, without comments
	entries uint64 // the numbers on the lines of hyperedges
	highest uint64 // of the nodes on those lines
}

func readHMETIS(in *input) error {
	if err := checkNumberedFormat("an hMETIS", in.Source); err != nil {
		return err
	}
	if err := in.out.Begin(Contents{Hyperedges: true}); err != nil {
		return err
	}
	h, split := &hmetisReader{input: in}, scan.Splitter{Separator: ' '}
	err := in.lines().Each(func(line []byte) error {
		if scan.TagMarks("").IsComment(line) {
			return nil
		}
		fields, err := split.Split(line)
		if err != nil || len(fields) == 0 {
			return err
		}
		return h.readLine(fields)
	})
	switch {
	case err != nil:
		return err
	case h.read > 0 && h.read < h.size.lines():
		return fmt.Errorf("the hMETIS file has %d lines of numbers where its first calls for %d; copy it again, or correct its first line",
			h.read, h.size.lines())
	case h.highest <= h.size.hyperedges && h.size.hyperedges < h.size.nodes && h.entries%(2*h.size.nodes) == 0:
		// A METIS graph starts with its nodes and edges, and lists each edge at both ends.
		in.out.Warn("the counts in the first line also fit a METIS graph, which would be misread; if it is one, " + exportEdges)
	}
	if err := listNumberedNodes(in.out, "", h.size.nodes); err != nil {
		return err
	}
	return checkNodeWeights(in, h.size.nodeWeights)
}

func (h *hmetisReader) readLine(fields [][]byte) error {
	switch h.read++; {
	case h.read == 1:
		var ok bool
		if h.size, ok = parseHMETISSize(scan.AsStrings(fields)); !ok {
			return errors.New("an hMETIS file starts with the numbers of its hyperedges and nodes, and optionally the mode 1, 10 or 11")
		}
		return nil
	case h.read <= 1+h.size.hyperedges:
		return h.readHyperedge(fields)
	case h.read > h.size.lines():
		return fmt.Errorf("the hMETIS file goes on after the %d lines that its first calls for; correct its first line", h.size.lines())
	case len(fields) != 1:
		return fmt.Errorf("the line has %d fields where a node's weight is expected; correct the counts in the first line", len(fields))
	case h.NodeWeight == "":
		return nil
	}
	return h.out.NodeWeight(strconv.AppendUint(nil, h.read-1-h.size.hyperedges, 10), ingest.ParseWeight(fields[0]))
}

func (h *hmetisReader) readHyperedge(fields [][]byte) (err error) {
	h.entries += uint64(len(fields))
	w := ingest.Number(1)
	if h.size.hyperedgeWeights {
		w, fields = ingest.ParseWeight(fields[0]), fields[1:]
	}
	for i, f := range fields {
		if fields[i], err = scan.IndexKey(f, h.size.nodes); err != nil {
			return err
		}
		if h.highest <= h.size.hyperedges {
			n, _ := strconv.ParseUint(string(f), 10, 64) // IndexKey has checked it
			h.highest = max(h.highest, n)
		}
	}
	_, err = h.out.Hyperedge(nil, fields, w)
	return err
}

// checkNumberedFormat refuses the settings that hMETIS and DIMACS have no use for.
func checkNumberedFormat(name string, src source.Source) error {
	if len(src.Columns) > 0 {
		return fault.New(fault.ErrSettings, name+" file has no columns; leave --columns out")
	}
	if src.NodeWeight != "" && src.NodeWeight != "weight" {
		return fault.New(fault.ErrSettings, "the node weights of "+name+" file have no name of their own; give --node-weight weight")
	}
	return nil
}

// checkNodeWeights compares --node-weight with what the file turned out to hold.
func checkNodeWeights(in *input, held bool) error {
	if held && in.NodeWeight == "" {
		in.out.Warn("the file's node weights are not used; a run on the file adds them to a community's value with --node-weight weight")
	}
	if !held && in.NodeWeight != "" {
		return fault.New(fault.ErrSettings, "the file holds no node weights; leave --node-weight out")
	}
	return nil
}
