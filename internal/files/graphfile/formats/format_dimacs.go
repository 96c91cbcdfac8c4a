package formats

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
	"densejob/internal/ingest"
)

// Each line of a DIMACS file starts with a letter: c for a comment, p for the
// problem with its numbers of nodes and edges, e or a for an edge or an arc with an
// optional weight, and n for a node's weight. Nodes count from 1.

var (
	dimacsComment = regexp.MustCompile(`^\s*c([^\pL\pN,;|]|$)`)
	dimacsProblem = regexp.MustCompile(`^\s*p\s+(edges?|col|clq|sp|max|min|asn|cnf|wcnf)\s+\d+\s+\d`)
	// dimacsGraphs are the problems whose edges have at most one number.
	dimacsGraphs = []string{"edge", "edges", "col", "clq", "sp", "max"}
)

// hasDIMACSProblem reports whether the first line after the comments states a problem.
func hasDIMACSProblem(s *scan.Sample) bool {
	at := slices.IndexFunc(s.Lines, func(l scan.Line) bool { return !dimacsComment.MatchString(l.Text) })
	return at >= 0 && dimacsProblem.MatchString(s.Lines[at].Text)
}

func isDIMACS(in *input) bool {
	return in.FormatIs("", source.Edges) && hasDIMACSProblem(in.sample()) || in.namedAs(".clq", ".col", ".dimacs") && onlyDIMACSComments(in.sample())
}

// onlyDIMACSComments is true of a file whose comments outlast the sample.
func onlyDIMACSComments(s *scan.Sample) bool {
	return len(s.Lines) == scan.SampleRows && !slices.ContainsFunc(s.Lines, func(l scan.Line) bool { return !dimacsComment.MatchString(l.Text) })
}

type dimacsReader struct {
	*input
	pairs           *pairWriter
	problem         string // empty until its line is read
	nodes, declared uint64
	edges           uint64
	weighted        bool // the first edge has a weight
	nodeWeights     bool
}

func readDIMACS(in *input) error {
	if err := checkNumberedFormat("a DIMACS", in.Source); err != nil {
		return err
	}
	pairs, err := newPairWriter(in.out, table.Pairing{Shape: source.Edges})
	if err != nil {
		return err
	}
	d, split := &dimacsReader{input: in, pairs: pairs}, scan.Splitter{Separator: ' '}
	err = pairs.finish(in.lines().Each(func(line []byte) error {
		if line = split.SkipPadding(line); len(line) == 0 || line[0] == 'c' || scan.IsCommentMark(line[0]) {
			return nil
		}
		fields, err := split.Split(line)
		if err != nil || len(fields) == 0 {
			return err
		}
		return d.readLine(fields)
	}))
	if err != nil {
		return err
	}
	// Published files differ on whether an edge counts once or at both its ends.
	if d.edges != d.declared && d.edges != 2*d.declared && 2*d.edges != d.declared {
		return fmt.Errorf("the DIMACS file declares %d edges and holds %d; copy it again, or correct its p line", d.declared, d.edges)
	}
	if 2*d.edges == d.declared && d.edges > 0 {
		in.out.Warn(fmt.Sprintf("the DIMACS file declares %d edges and holds half as many; check that it is whole", d.declared))
	}
	if err := listNumberedNodes(in.out, "", d.nodes); err != nil {
		return err
	}
	return checkNodeWeights(in, d.nodeWeights)
}

func (d *dimacsReader) readLine(fields [][]byte) error {
	switch kind, n := string(fields[0]), len(fields); {
	case d.problem == "":
		return d.readProblem(scan.AsStrings(fields))
	case (kind == "e" || kind == "a") && (n == 3 || n == 4):
		return d.readEdge(fields[1:])
	case kind == "n" && d.problem == "max": // marks the source or the sink
		return nil
	case kind == "n" && n == 3:
		d.nodeWeights = true
		key, err := scan.IndexKey(fields[1], d.nodes)
		if err != nil || d.NodeWeight == "" {
			return err
		}
		return d.out.NodeWeight(key, ingest.ParseWeight(fields[2]))
	case kind == "d" || kind == "v" || kind == "x": // how a geometric graph was generated
		return nil
	}
	return errors.New(`a DIMACS line is "e NODE NODE [WEIGHT]", "a NODE NODE WEIGHT", "n NODE WEIGHT" or a comment; correct or remove this one`)
}

func (d *dimacsReader) readProblem(fields []string) error {
	if len(fields) < 4 || fields[0] != "p" {
		return errors.New(`a DIMACS file starts with a line like "p edge NODES EDGES"`)
	}
	if d.problem = fields[1]; !slices.Contains(dimacsGraphs, d.problem) {
		return fmt.Errorf("the DIMACS problem %.20q is not supported, only %s; %s", d.problem, strings.Join(dimacsGraphs, ", "), exportEdges)
	}
	var errNodes, errEdges error
	d.nodes, errNodes = strconv.ParseUint(fields[2], 10, 62)
	d.declared, errEdges = strconv.ParseUint(fields[3], 10, 62)
	if errNodes != nil || errEdges != nil {
		return errors.New("the numbers of nodes and edges must be whole numbers")
	}
	return nil
}

func (d *dimacsReader) readEdge(fields [][]byte) (err error) {
	for i, f := range fields[:2] {
		if fields[i], err = scan.IndexKey(f, d.nodes); err != nil {
			return err
		}
	}
	if d.edges++; d.edges == 1 {
		d.weighted = len(fields) == 3
	}
	w := ingest.Number(1)
	if d.weighted {
		w = ingest.ParseWeight(scan.Field(fields, 2))
	} else if len(fields) == 3 {
		return errors.New("this edge has a weight and the first has none; give every edge a weight, or none")
	}
	return d.pairs.add(d.lines().Number, fields[0], fields[1], w)
}
