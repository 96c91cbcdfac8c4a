package scan

import (
	"fmt"
	"slices"
	"strings"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
)

// eachHyperedge runs the user's query. Its rows cannot be packed, since Cypher has
// no way to batch a stream without holding all of it.
func (s Source) eachHyperedge(tx *graphdb.Tx, visit func(members graphdb.Value, w ingest.Weight) error) error {
	number, weighted := 0, false
	err := tx.Each(s.Query, nil, func(row graphdb.Row) error {
		if number++; number == 1 {
			if err := checkColumns(row.Columns()); err != nil {
				return err
			}
			weighted = slices.Contains(row.Columns(), "weight")
		}
		members, w := row.Get("members"), ingest.Number(1)
		if weighted {
			w = weight(row.Get("weight"))
		}
		err := checkMembers(members)
		if err == nil {
			err = visit(members, w)
		}
		if aboutData(err) {
			return fmt.Errorf("row %d of --query, with members %.80q: %w", number, members, err)
		}
		return err
	})
	if strings.HasPrefix(graphdb.Code(err), "Neo.ClientError.Statement.") {
		return fault.Mark(fault.ErrSettings, fmt.Errorf("--query, which may only read, failed: %w", err))
	}
	return err
}

// checkColumns refuses a further column unless there is a weight, as it is then
// most likely the weight under another name.
func checkColumns(columns []string) error {
	if slices.Contains(columns, "members") && (len(columns) == 1 || slices.Contains(columns, "weight")) {
		return nil
	}
	return fault.Mark(fault.ErrSettings, fmt.Errorf("--query returns the columns %q, but must return members and, "+
		"optionally, weight; name them as in RETURN [a.id, b.id] AS members, r.amount AS weight", columns))
}

func checkMembers(members graphdb.Value) error {
	if members.Kind() != graphdb.List {
		return fault.New(fault.ErrData, "members is not a list; return a list of node keys")
	}
	for i := range members.Len() {
		if members.At(i).IsNull() {
			return fault.New(fault.ErrData, "a member's key is missing; set it, or leave the node out in the query")
		}
		if !isKey(members.At(i)) {
			return fault.New(fault.ErrData, "a member is neither a string nor an integer; return the nodes' keys, not the nodes")
		}
	}
	return nil
}

// readQuery keeps a key that no node had when the nodes were read. Such a node
// may have been created since, and publishing checks each member anyway.
func (s *session) readQuery() error {
	known := len(s.integer)
	var inPartition map[string]bool
	if s.PartitionBy != "" {
		inPartition = make(map[string]bool, known)
		for v := range hypergraph.Node(known) {
			inPartition[s.collector.Key(v)] = true
		}
	}
	var nodes []hypergraph.Node
	err := s.eachHyperedge(s.tx, func(members graphdb.Value, w ingest.Weight) error {
		nodes = nodes[:0]
		for i := range members.Len() {
			if inPartition != nil && !inPartition[members.At(i).String()] {
				return nil
			}
			v, err := s.intern(members.At(i))
			if err != nil {
				return err
			}
			nodes = append(nodes, v)
		}
		s.reportProgress()
		return s.collector.Add(nodes, w)
	})
	if unknown := len(s.integer) - known; unknown > 0 {
		s.collector.Warn(fmt.Sprintf("%d of the keys from --query, such as %.60q, belong to no node, so a community "+
			"with one of them cannot be published; check --node-label and --node-key", unknown, s.collector.Key(uint32(known))))
	}
	return err
}
