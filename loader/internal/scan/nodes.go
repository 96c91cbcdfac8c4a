package scan

import (
	"fmt"
	"slices"
	"strings"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
)

// The numbers that stand for nodes without a provisional number.
const (
	unrelated = ^hypergraph.Node(iota) // not a node of the source
	outsider                           // one in another partition, or created after the nodes were read

	// From here on, a number is a position in load.keyless.
	firstKeyless = hypergraph.MaxNodes + 1
)

// A nodePage is a batch of nodes of one kind, as lists of equal length.
type nodePage struct {
	naming graphdb.Naming
	kind   int
	row    graphdb.Row // the ids, the lists that were asked for, and one for each part of the key
	parts  []graphdb.Value
}

// fetchNodes returns the candidates of the naming's kind i among some ids. Each
// of lists is an aggregation over them.
func (sel *Selection) fetchNodes(s *session, i int, partition graphdb.Partition, ids []int64, lists ...string) (nodePage, error) {
	columns, parts := append([]string{"collect(id(n))"}, lists...), sel.naming.Parts(i, "n")
	for _, part := range parts {
		columns = append(columns, "collect(coalesce("+part+", {}))")
	}
	for c := range columns {
		columns[c] += fmt.Sprint(" AS _", c) // two columns may be alike
	}
	row, err := s.lists(sel.candidatesOf(i, partition).seek()+" RETURN "+strings.Join(columns, ", "), ids)
	return nodePage{naming: sel.naming, kind: i, row: row, parts: make([]graphdb.Value, len(parts))}, err
}

// eachNodePage visits all candidates in a partition, from several goroutines.
func (sel *Selection) eachNodePage(s *session, partition graphdb.Partition, lists []string, visit func(*session, nodePage) error) error {
	for i := range sel.naming {
		err := s.sharePages(sel.candidatesOf(i, partition), func(s *session, ids []int64) error {
			page, err := sel.fetchNodes(s, i, partition, ids, lists...)
			if err != nil {
				return err
			}
			return visit(s, page)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (p nodePage) len() int                 { return p.row.At(0).Len() }
func (p nodePage) id(i int) int64           { return p.row.At(0).At(i).Int() }
func (p nodePage) list(c int) graphdb.Value { return p.row.At(1 + c) }

// key returns node i's key in the buffer, if it has one, and leaves its parts in p.parts.
func (p nodePage) key(buffer []byte, i int) ([]byte, bool) {
	first := len(p.row.Columns()) - len(p.parts)
	for c := range p.parts {
		p.parts[c] = p.row.At(first + c).At(i)
	}
	return p.naming.AppendKey(buffer[:0], p.kind, p.parts)
}

// readNodes fills the table of ids, and sets the nodes' weights.
func (l *load) readNodes(s *session) (err error) {
	identities := noList
	if !l.naming.Keyed() {
		sample := l.candidates()
		sample.scope = l.refs.partition.Condition("n")
		if l.refs.witnesses, err = s.tx.ChooseWitnessesExcept(sample.match(), s.params, l.WrittenProperty); err != nil {
			return err
		}
		identities = "collect(coalesce(" + l.refs.witnesses.Identity("n") + ", 0))"
	}
	weighed := false
	err = l.eachNodePage(s, l.refs.partition, []string{identities, collected("n", l.NodeWeight)}, func(_ *session, page nodePage) error {
		l.mu.Lock()
		defer l.mu.Unlock()
		weighed = weighed || anyGiven(page.list(1))
		return l.addNodes(page, page.list(0), page.list(1))
	})
	if err != nil {
		return err
	}
	l.nodes.seal()
	if err := l.keepUnlinked(s); err != nil {
		return err
	}
	if err := l.readKnown(s); err != nil {
		return err
	}
	switch {
	case l.NodeWeight == "":
	case !weighed:
		l.collector.Warn(fmt.Sprintf("no node has the property %q, so none has a weight", l.NodeWeight))
	default: // a node with a weight is in the index even without a hyperedge
		for v := range l.repeated {
			if err := l.blameRepeatedKey(s, v); err != nil {
				return err
			}
		}
	}
	return nil
}

// addNodes only notes a missing or repeated key. It is an error once the node
// turns out to be in a hyperedge.
func (l *load) addNodes(page nodePage, identities, weights graphdb.Value) error {
	var key []byte
	for i := range page.len() {
		var usable bool
		if key, usable = page.key(key, i); !usable {
			l.nodes.add(page.id(i), firstKeyless+hypergraph.Node(len(l.keyless)))
			l.keyless = append(l.keyless, page.id(i))
			continue
		}
		v, added, err := l.intern(key, page.parts[0].Kind() == graphdb.Integer)
		if err != nil {
			return err
		}
		if l.nodes.add(page.id(i), v); !added {
			l.repeated[v] = true
		}
		l.refs.idHints[v] = page.id(i) + 1
		if !identities.IsNull() {
			l.refs.fingerprints[v] = graphdb.Fingerprint(identities.At(i))
		}
		if !weights.IsNull() {
			if err := l.collector.SetNodeWeight(v, weight(weights.At(i))); err != nil {
				return fmt.Errorf("property %q of node %.60q: %w", l.NodeWeight, key, err)
			}
		}
	}
	l.reportProgress()
	return nil
}

// intern returns the provisional number of a key, and whether it is new. The caller holds l.mu.
func (l *load) intern(key []byte, integer bool) (v hypergraph.Node, added bool, err error) {
	if v, added, err = l.collector.Node(key); added {
		l.refs.integer = append(l.refs.integer, integer)
		if !l.naming.Keyed() {
			l.refs.fingerprints = append(l.refs.fingerprints, 0)
		}
		l.refs.idHints = append(l.refs.idHints, 0)
	}
	return v, added, err
}

// resolve returns the number of each id. Testing a node's labels is the dearest
// part of following a relationship, so that is left until here, and done only
// for nodes that the table lacks.
func (l *load) resolve(s *session, ids []int64) ([]hypergraph.Node, error) {
	nodes := make([]hypergraph.Node, len(ids))
	var strangers []int64
	for i, id := range ids {
		if nodes[i] = l.nodes.find(id); nodes[i] == unrelated && id != byKey {
			strangers = append(strangers, id)
		}
	}
	if strangers == nil {
		return nodes, nil
	}
	row, err := s.lists(l.candidates().seek()+" RETURN collect(id(n))", distinct(strangers))
	if err != nil {
		return nil, err
	}
	outsiders := distinct(integers(row.At(0)))
	for i, id := range ids {
		if _, found := slices.BinarySearch(outsiders, id); found {
			nodes[i] = outsider
		}
	}
	return nodes, nil
}

// shareMembers visits the ids of the nodes that were read, on several sessions.
func (l *load) shareMembers(s *session, visit func(s *session, ids []int64) error) error {
	pages := slices.Collect(slices.Chunk(l.nodes.entries, s.batches.page))
	return s.share(len(pages), func(s *session, page int) error {
		ids := make([]int64, len(pages[page]))
		for i, e := range pages[page] {
			ids[i] = e.id()
		}
		return visit(s, ids)
	})
}
