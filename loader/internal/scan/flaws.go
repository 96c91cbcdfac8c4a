package scan

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// Another writer's commit becomes visible record by record. While it does, a node
// can have its label but not its key, and a relationship can lack its weight. So
// the data is blamed only for a flaw that lasts for settleTime.
var settleTime = 2 * time.Second

// lasting repeats a search for a flaw. It returns nil as soon as the search does,
// and else what the search finds last.
func lasting(search func() error) error {
	for deadline := time.Now().Add(settleTime); ; time.Sleep(settleTime / 20) {
		last := !time.Now().Before(deadline)
		if err := search(); last || !aboutData(err) {
			return err
		}
	}
}

// aboutData tells a refusal of one record from one of the input's size.
func aboutData(refusal error) bool { return errors.Is(refusal, fault.ErrData) }

// checkKeys reports whether each member has a key of its own. If not, and if there
// is no error either, the flaw has passed.
func (l *load) checkKeys(s *session, members []hypergraph.Node) (usable bool, err error) {
	for _, v := range members {
		if v >= firstKeyless {
			return false, l.blameUnusableKey(s, l.keyless[v-firstKeyless])
		}
		if l.repeated[v] {
			if err := l.blameRepeatedKey(s, v); err != nil {
				return false, err
			}
		}
	}
	return true, nil
}

// reread visits those of some nodes that are still selected.
func (l *load) reread(s *session, ids []int64, visit func(page nodePage, i int, elementID string) error) error {
	for kind := range l.naming {
		page, err := l.fetchNodes(s, kind, l.refs.partition, ids, "collect(elementId(n))")
		if err != nil {
			return err
		}
		for i := range page.len() {
			if err := visit(page, i, page.list(0).At(i).String()); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *load) blameUnusableKey(s *session, id int64) error {
	return lasting(func() error {
		return l.reread(s, []int64{id}, func(page nodePage, i int, elementID string) error {
			page.key(nil, i)
			kind := l.naming[page.kind]
			node := strings.TrimSpace(kind.Label + " node with element id " + elementID)
			for p, part := range page.parts {
				if missing(part) {
					return fault.Mark(fault.ErrData, fmt.Errorf("the key %q is missing on the %s; "+
						"set it, leave the node out with --node-where, or choose another --node-key", kind.Key[p], node))
				}
				if !part.IsKey() {
					return fault.Mark(fault.ErrData, fmt.Errorf("the key %q of the %s is %.60q, but must be %s; "+
						"correct it, or choose another --node-key", kind.Key[p], node, plain(part), graphdb.KeyTypes))
				}
			}
			return nil
		})
	})
}

// blameRepeatedKey forgives a key that went from one node to another while they were read.
func (l *load) blameRepeatedKey(s *session, v hypergraph.Node) error {
	const named = 5
	key, ids := l.collector.Key(v), l.nodes.idsOf(v, named)
	delete(l.repeated, v)
	return lasting(func() error {
		var holders, properties []string
		err := l.reread(s, ids, func(page nodePage, i int, elementID string) error {
			if now, usable := page.key(nil, i); usable && string(now) == key {
				holders, properties = append(holders, elementID), l.naming[page.kind].Key
			}
			return nil
		})
		if err != nil || len(holders) < 2 {
			return err
		}
		return fault.Mark(fault.ErrData, fmt.Errorf("the key %q is repeated: it is %.60q on the nodes with element id %s; "+
			"make it unique, add a further --node-key, or give each kind of node as a --node-label",
			strings.Join(properties, "|"), key, strings.Join(holders, ", ")))
	})
}
