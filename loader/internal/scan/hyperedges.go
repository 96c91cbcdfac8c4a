package scan

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/memory"
)

// hyperedgeNodes is the kind in which each node h with one of some labels is a
// hyperedge over its neighbours.
type hyperedgeNodes struct {
	*Selection
	labels []string
	// The user's filter is one of these two, by the variables that it uses.
	hyperedgeFilter, pinFilter string
	// nameProperties follows labels, and has "" for a label without names. It is nil until it is needed.
	nameProperties []string
	// direct reads the selected relationships that join two members. It is nil if there is none.
	direct *relationships
}

func newHyperedgeNodes(sel *Selection) kind {
	if labels := sel.hyperedgeLabels(); labels != nil {
		return &hyperedgeNodes{Selection: sel, labels: labels}
	}
	return nil
}

func (k *hyperedgeNodes) describe() string { return "grouped by " + strings.Join(k.labels, ", ") }

func (k *hyperedgeNodes) check(ctx context.Context) error {
	if k.HyperedgeNames != nil {
		if err := k.db.Read(ctx, k.checkNameProperties); err != nil {
			return err
		}
	}
	if err := k.checkWhere(ctx); err != nil {
		return err
	}
	return k.findDirect(ctx)
}

func (k *hyperedgeNodes) checkWhere(ctx context.Context) error {
	where, sample := setting{"where", k.Where}, "MATCH (h"+graphdb.AnyOf(k.labels...)+")"
	if _, err := k.checkFilter(ctx, where, sample, "h"); !errors.Is(err, fault.ErrSettings) {
		k.hyperedgeFilter = k.Where
		return err
	}
	k.pinFilter = k.Where
	_, err := k.checkFilter(ctx, where, sample+k.pins().link+"(n"+graphdb.AnyOf(k.naming.Labels()...)+")", "h, r, n")
	return err
}

func (k *hyperedgeNodes) members() string {
	if k.direct != nil {
		return "NOT n" + graphdb.AnyOf(k.labels...) + " AND " + k.direct.members()
	}
	return fmt.Sprintf("NOT n%s AND EXISTS { (n)-[%s]-(%[1]s) }", graphdb.AnyOf(k.labels...), k.types())
}

// hyperedges has the filter as its scope, so that an index can serve a short time window.
func (k *hyperedgeNodes) hyperedges() nodeSet {
	set := k.labelled("h", k.labels...)
	set.scope = filter(k.hyperedgeFilter)
	return set
}

// pins leads from a hyperedge to its neighbours, among which are its members.
func (k *hyperedgeNodes) pins() step {
	return step{from: "h", to: "n", link: "-[r" + k.types() + "]-", condition: filter(k.pinFilter)}
}

// bounds encloses the size of the whole source, in constant time.
func (k *hyperedgeNodes) bounds(s *session) (least, most memory.Size, err error) {
	c := counter{session: s}
	lowOut, highOut := c.between(k.labels, k.relationshipTypes(), k.naming.Labels())
	lowIn, highIn := c.between(k.naming.Labels(), k.relationshipTypes(), k.labels)
	return k.leastSize(&c, 0, lowOut+lowIn), memory.Size{Hyperedges: c.nodes(k.labels), Pins: highOut + highIn}, c.err
}

func (k *hyperedgeNodes) countNodes(s *session) (map[string]memory.Size, error) {
	pins := k.pins()
	members := fmt.Sprintf("%s WITH h AS _h CALL (_h) { WITH _h AS h MATCH (h)%s(n) WHERE %s%s%s",
		k.hyperedges().match(), pins.link, pins.condition, narrowTo("n"), k.candidates().test())
	if k.PartitionBy != "" {
		return s.tally(fmt.Sprintf(`%s WITH id(n) AS id, %s AS name
				RETURN min(name) AS name, count(*) AS pins,
					min(id) < max(id) AND min(name) = max(name) AND count(name) = count(*) AS inside
			}
			WITH name, pins WHERE inside RETURN name, count(*), sum(pins)`, members, k.partitionName("n")))
	}
	least, most, err := k.bounds(s)
	if err != nil || least.Pins == most.Pins {
		return map[string]memory.Size{"": most}, err
	}
	return s.tally(members + " RETURN count(*) AS pins } WITH pins WHERE pins > 0 RETURN '', count(*), sum(pins)")
}

func (k *hyperedgeNodes) partitions(s *session) ([]string, error) { return namesOf(k.count(s)) }

func (k *hyperedgeNodes) read(s *session, l *load) error {
	read := k.readWhole
	if k.PartitionBy != "" {
		read = k.readPartition
	}
	if err := read(s, l); err != nil {
		return err
	}
	if err := k.readDirect(s, l); err != nil || k.Weight == "" || l.weighed {
		return err
	}
	advice, err := k.adviseOnPinWeights(s)
	if advice != "" {
		l.collector.Warn(advice)
	}
	return err
}

func (k *hyperedgeNodes) readWhole(s *session, l *load) error {
	least, most, err := k.bounds(s)
	if err != nil {
		return err
	}
	if l.rules.MaxHyperedgeSize > 0 {
		least = memory.Size{} // the counts include hyperedges that will be dropped
	}
	if err := l.expect(least, most); err != nil {
		return err
	}
	if err := l.readNodes(s); err != nil {
		return err
	}
	return s.sharePages(k.hyperedges(), func(s *session, ids []int64) error { return k.readPage(s, l, ids) })
}

// readPartition finds the hyperedges from their members, so that many small
// partitions do not each cost a pass over all hyperedges.
func (k *hyperedgeNodes) readPartition(s *session, l *load) error {
	if err := l.readNodes(s); err != nil {
		return err
	}
	var mu sync.Mutex
	var neighbours []int64
	compactAt, outward := s.batches.links, step{from: "n", to: "h", link: k.pins().link, condition: "true"}
	err := l.shareMembers(s, func(s *session, ids []int64) error {
		return s.expand(ids, outward, func(batch links) error {
			mu.Lock()
			defer mu.Unlock()
			if neighbours = append(neighbours, batch.to...); len(neighbours) > compactAt {
				neighbours = distinct(neighbours)
				compactAt = max(compactAt, 2*len(neighbours))
			}
			return nil
		})
	})
	if err != nil {
		return err
	}
	return s.shareIDs(distinct(neighbours), func(s *session, ids []int64) error { return k.readPage(s, l, ids) })
}

// readPage reads the hyperedges among some nodes, and then their pins.
func (k *hyperedgeNodes) readPage(s *session, l *load, page []int64) error {
	row, err := s.lists(k.hyperedges().seek()+" RETURN collect(id(h)), "+collected("h", k.Weight), page)
	if err != nil {
		return err
	}
	ids, weights := integers(row.At(0)), row.At(1)
	members, err := k.readPins(s, l, ids)
	if err != nil {
		return err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.weighed = l.weighed || anyGiven(weights)
	for i, id := range ids {
		err := l.add(s, members[i], weightAt(weights, i), func(refusal error) error {
			return k.blame(s, l, id, members[i], missing(weights.At(i)), refusal)
		})
		if err != nil {
			return err
		}
	}
	l.reportProgress()
	return nil
}

// readPins returns the members of each hyperedge, outsiders included.
func (k *hyperedgeNodes) readPins(s *session, l *load, ids []int64) ([][]hypergraph.Node, error) {
	const typicalSize = 8
	members, room := make([][]hypergraph.Node, len(ids)), make([]hypergraph.Node, typicalSize*len(ids))
	var positions idTable
	for i, id := range ids {
		positions.add(id, uint32(i))
		members[i] = room[i*typicalSize:][:0:typicalSize]
	}
	positions.seal()
	return members, s.expand(ids, k.pins(), func(batch links) error {
		nodes, err := l.resolve(s, batch.to)
		for pin, v := range nodes {
			if v != unrelated {
				i := positions.find(batch.from[pin])
				members[i] = append(members[i], v)
			}
		}
		return err
	})
}

// blame names the hyperedge whose weight was refused, unless the flaw passes.
func (k *hyperedgeNodes) blame(s *session, l *load, id int64, members []hypergraph.Node, isMissing bool, refusal error) error {
	flawed := k.hyperedges()
	if isMissing {
		advice, err := k.adviseOnPinWeights(s)
		if err != nil {
			return err
		}
		if advice != "" {
			return fault.New(fault.ErrData, advice)
		}
		flawed = flawed.and("h." + graphdb.Quote(k.Weight) + " IS NULL")
	}
	l.collector.Skip(skippedChanged)
	return lasting(func() error {
		row, err := s.lists(flawed.seek()+" RETURN min(elementId(h))", []int64{id})
		if err != nil || row.At(0).IsNull() {
			return err
		}
		return fmt.Errorf("property %q of the %s node with element id %s, whose members include %.60q: %w",
			k.Weight, strings.Join(k.labels, " or "), row.At(0), l.someKeys(members), refusal)
	})
}
