package job

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/cespare/xxhash/v2"

	"densejob/hypergraph"
	"densejob/internal/fault"
)

// A checkpoint is what a run stores with its result for the next run to read. It lets that
// run notice a half-loaded night, and repeat the very same search if nothing has changed.
type checkpoint struct {
	// Selection and CaseSource are hashes of the settings that select the links and the known cases.
	Selection  uint64 `json:"selection"`
	CaseSource uint64 `json:"case_source"`
	Pins       int    `json:"pins"`
	Cases      int    `json:"cases"`
	// Method is a hash of the settings of the search.
	Method uint64 `json:"method"`
	// Problem is a hash of all that the search depends on, apart from its starts.
	Problem uint64 `json:"problem"`
	// Starts holds the sets from which the search started. See packSets.
	Starts []byte `json:"starts,omitempty"`
}

// decodeCheckpoint returns the zero value, which matches no run, for text that is no checkpoint.
func decodeCheckpoint(text string) checkpoint {
	var c checkpoint
	if json.Unmarshal([]byte(text), &c) != nil {
		return checkpoint{}
	}
	return c
}

func (c checkpoint) encode() string {
	text, _ := json.Marshal(c) // Numbers and bytes always encode.
	return string(text)
}

// measure returns the part of a checkpoint that takes no pass over the graph.
func (s scope) measure(in input) checkpoint {
	record := s.Settings.Record()
	// The values of parameters may differ every night, as a date does.
	record["param"] = fmt.Sprint(slices.Sorted(maps.Keys(s.Settings.Params)))
	if s.Settings.Learn { // The search then finds all groups, and this only filters the list.
		delete(record, "significant-only")
	}
	hash := func(settings ...string) uint64 {
		digest := xxhash.New()
		for _, name := range settings {
			_, _ = fmt.Fprintf(digest, "%q", record[name]) // A hash cannot fail.
		}
		return digest.Sum64()
	}
	return checkpoint{
		Selection: hash("node-label", "node-key", "relationship", "hyperedge-label", "weight", "where", "node-where",
			"query", "each", "param", "partition-by", "max-hyperedge-size"),
		CaseSource: hash("known", "known-file", "learn"),
		Method: hash("all", "k", "score", "significant-only", "reweight", "objective", "power", "connectivity", "exact-size", "trim",
			"min-size", "contains", "max-overlap", "algorithm", "effort", "seed"),
		Pins: in.Index.Pins(), Cases: len(in.known),
	}
}

// newCheckpoint returns the run's checkpoint, still without its starts.
func (s scope) newCheckpoint(in input, p past) checkpoint {
	if s.db == nil {
		return checkpoint{}
	}
	c := s.measure(in)
	digest := xxhash.New()
	_, _ = fmt.Fprint(digest, c.Method, in.excluded, p.cases, p.harmless)
	if !s.Settings.All && !s.learnsFromAllGroups(p) {
		_, _ = fmt.Fprint(digest, s.Settings.Search.Top)
	}
	hashGraph(digest, in)
	c.Problem = digest.Sum64()
	return c
}

// repeats reports whether the run has the very problem that the last one solved.
func (c checkpoint) repeats(last checkpoint) bool { return c.Problem != 0 && c.Problem == last.Problem }

func hashGraph(digest *xxhash.Digest, in input) {
	h := in.Index
	out := bufio.NewWriter(digest)
	for v := range hypergraph.Node(h.Nodes()) { //nolint:gosec // An index numbers its nodes in 32 bits.
		_, _ = out.WriteString(in.Key(v))
		_, _ = out.Write(binary.LittleEndian.AppendUint64(out.AvailableBuffer(), math.Float64bits(h.NodeWeight(v))))
	}
	for e := range hypergraph.Edge(h.Edges()) { //nolint:gosec // It numbers its hyperedges so too.
		record := binary.LittleEndian.AppendUint64(out.AvailableBuffer(), math.Float64bits(h.Weight(e)))
		for _, v := range h.Members(e) {
			record = binary.LittleEndian.AppendUint32(record, v)
		}
		_, _ = out.Write(record)
	}
	_ = out.Flush()
}

// packSets writes each node as a varint of its number plus one, and a zero after each set.
func packSets(sets [][]hypergraph.Node) []byte {
	var packed []byte
	for _, set := range sets {
		for _, v := range set {
			packed = binary.AppendUvarint(packed, uint64(v)+1)
		}
		packed = append(packed, 0)
	}
	return packed
}

func unpackSets(packed []byte) (sets [][]hypergraph.Node) {
	var set []hypergraph.Node
	for {
		number, length := binary.Uvarint(packed)
		if length <= 0 {
			return sets
		}
		packed = packed[length:]
		if number == 0 {
			sets = append(sets, set)
			set = nil
		} else {
			set = append(set, hypergraph.Node(number-1)) //nolint:gosec // It was written from a node.
		}
	}
}

// suspiciousDrop is the fall in pins or cases from which a run warns, if --max-drop is not set.
const suspiciousDrop = 0.5

// checkDrop notices an input that is much smaller than that of the last published run.
func (s scope) checkDrop(in input, p past) error {
	now, last := s.measure(in), p.last
	if now.Selection != last.Selection {
		return nil
	}
	err := s.checkFall("pins", last.Pins, now.Pins)
	if err == nil && now.CaseSource == last.CaseSource {
		err = s.checkFall("known cases", last.Cases, now.Cases)
	}
	return err
}

func (s scope) checkFall(what string, before, now int) error {
	fall := float64(before-now) / float64(max(before, 1))
	problem := fmt.Sprintf("the %s have fallen by %.0f%% since the last published run, from %d to %d", what, 100*fall, before, now)
	limit := s.Settings.MaxDrop
	if limit != nil && fall > *limit {
		return fault.New(fault.ErrData, fmt.Sprintf("%s, and --max-drop allows %g%%; nothing was published and the last result stays. "+
			"If the data is right, run once with --max-drop 1", problem, 100**limit))
	}
	if limit == nil && fall > suspiciousDrop {
		s.log.Warn().Msg(problem + "; if the data is only half loaded, run again once it is whole. --max-drop refuses to publish such a night")
	}
	return nil
}
