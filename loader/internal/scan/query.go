package scan

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
)

// query is what the kinds share in which the user's query returns the hyperedges.
type query struct {
	*Selection
	text   setting
	layout layout
	census census
}

// init drops a final semicolon, which may end a statement but not a subquery.
func (q *query) init(sel *Selection) {
	q.Selection, q.text = sel, setting{"query", sel.Query}
	if code, found := strings.CutSuffix(strings.TrimRightFunc(graphdb.CodeOnly(sel.Query), unicode.IsSpace), ";"); found {
		q.text.name = sel.Query[:len(code)]
	}
}

func (q *query) describe() string { return "from a query" }

// checkPlan takes the query's plan, and the variables that the job binds for it.
func (q *query) checkPlan(plan graphdb.Plan, given ...string) error {
	if q.Where != "" {
		return fault.New(fault.ErrSettings, "--where does not go with --query; put the condition in the query")
	}
	q.warnOfUnknownNames(q.text, plan)
	return q.checkForOutput(q.text, plan, given...)
}

func (q *query) members() string {
	if !q.naming.Keyed() {
		return "true"
	}
	return "n." + graphdb.Quote(q.naming[0].Key[0]) + " IS NOT NULL" // spares the nodes of other labels
}

// checkKeyForm refuses a key that no node can have, since it lacks a label or a part.
func (q *query) checkKeyForm(key string) error {
	if len(q.naming) == 1 && len(q.naming[0].Key) < 2 {
		return nil
	}
	if kind, _ := q.naming.Split(key); kind < 0 {
		return fault.Mark(fault.ErrSettings, fmt.Errorf("--query returns the member %.60q, but with several labels a key is "+
			"written Label:key, and with several properties part|part; return the nodes themselves", key))
	}
	return nil
}

// A queryLoad adds a query's rows to a load. The load's lock guards it.
type queryLoad struct {
	*load
	query     *query
	known     int                        // the number of keys that the nodes had
	selected  map[string]hypergraph.Node // those keys, if others must be told from them
	unrelated int                        // the members that are nodes of another label
}

// load reads the nodes, and then the rows that read passes to its visitor.
func (q *query) load(s *session, l *load, read func(rowVisitor) error) error {
	if err := l.readNodes(s); err != nil {
		return err
	}
	ql := &queryLoad{load: l, query: q, known: len(l.refs.integer)}
	if err := read(ql.addRows); err != nil {
		return err
	}
	l.weighed = true // by a column, not by a property
	if unknown := len(l.refs.integer) - ql.known; unknown > 0 {
		l.collector.Warn(fmt.Sprintf("%d of the keys from --query, such as %.60q, belong to no node, so a community with one of "+
			"them cannot be published; check --node-label and --node-key, or return the nodes", unknown, l.collector.Key(uint32(ql.known))))
	}
	if ql.unrelated > 0 && q.NodeWhere == "" {
		l.collector.Warn(fmt.Sprintf("%d of the members from --query were left out, as they lack the label or the key "+
			"of the nodes to group; to keep them, add their label as a --node-label", ql.unrelated))
	}
	return nil
}

func (l *queryLoad) addRows(s *session, batch *rows) error {
	nodes, err := l.resolve(s, batch.ids)
	if err != nil {
		return err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	for i, id := range batch.ids {
		if id == byKey {
			if nodes[i], err = l.resolveKey(s, batch.keys[i]); err != nil {
				return err
			}
		} else if nodes[i] == unrelated {
			l.unrelated++
		}
	}
	for row, end := range batch.ends {
		members, w := nodes[batch.start(row):end], ingest.Number(1)
		if l.PartitionBy != "" && slices.Contains(members, outsider) {
			continue // it need not touch this partition at all, so it is not counted as crossing
		}
		if l.query.layout.weighted {
			w = weight(batch.weights[row])
		}
		members = slices.DeleteFunc(members, func(v hypergraph.Node) bool { return v == unrelated })
		err := l.add(s, members, w, func(refusal error) error {
			return fmt.Errorf("%s, whose members include %.60q: %w", batch.name(row), l.someKeys(members), refusal)
		})
		if err != nil {
			return err
		}
	}
	l.reportProgress()
	return nil
}

// resolveKey keeps a key that no node had when the nodes were read, unless nodes
// were left out on purpose. Such a node may have been created since, and
// publishing checks each member anyway.
func (l *queryLoad) resolveKey(s *session, key string) (hypergraph.Node, error) {
	if err := l.query.checkKeyForm(key); err != nil {
		return 0, err
	}
	if l.PartitionBy == "" && l.NodeWhere == "" {
		_, notInteger := strconv.ParseInt(key, 10, 64)
		v, _, err := l.intern([]byte(key), notInteger == nil)
		return v, err
	}
	if l.selected == nil {
		l.selected = make(map[string]hypergraph.Node, l.known)
		for v := range hypergraph.Node(l.known) {
			l.selected[l.collector.Key(v)] = v
		}
	}
	switch v, found := l.selected[key]; {
	case found:
		return v, nil
	case l.PartitionBy == "":
		return unrelated, nil
	case l.NodeWhere == "":
		return outsider, nil
	}
	elsewhere, err := l.query.census.byKey(s, l.Selection)
	if _, found := elsewhere[key]; found {
		return outsider, err
	}
	return unrelated, err
}
