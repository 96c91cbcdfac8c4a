package store

import (
	"cmp"
	"slices"
	"time"

	"densejob/finding"
	"densejob/internal/graphdb"
	"densejob/internal/review"
)

// stored is what a scope holds before it is changed.
type stored struct {
	inventory
	communities []predecessor // current, retired and dormant, by rank
	suspects    []storedSuspect
	owns        map[labelOn]bool // of each membership, whether it owns its label
	ledger      ledger
	listed      []addedLabel // the ledger's labels that were traced to a node
}

// predecessor is a stored community that a new one may continue. Its keys are in its own
// naming until [stored.memory] has run.
type predecessor struct {
	review.Remembered
	sheet
	naming              graphdb.Naming
	linked              []string // element ids of the members that still point to it
	core                []string // the keys of its core
	stamps              []string // of its members, if they have no keys
	property            string   // the one in which its members hold its id
	firstSeen, lastSeen time.Time
	decidedAs           finding.Review // the decision that Decided was stored for
}

// readStored locks the scope's nodes against the user's edits, and reads them.
func readStored(tx *graphdb.Tx, have inventory) (*stored, error) {
	if err := lock(tx, have.of(slices.Concat(communityLabels, []string{graphdb.ResultLabel, graphdb.SuspectLabel})...)); err != nil {
		return nil, err
	}
	old, err := readCommunities(tx, have)
	if err != nil {
		return nil, err
	}
	if old.suspects, err = readSuspects(tx, have); err != nil {
		return nil, err
	}
	if old.ledger, err = readLedger(tx, have); err != nil {
		return nil, err
	}
	old.listed, err = old.ledger.trace(tx, old.owns)
	return old, err
}

func readCommunities(tx *graphdb.Tx, have inventory) (*stored, error) {
	old := &stored{inventory: have, owns: map[labelOn]bool{}}
	for nodes := range slices.Chunk(have.of(communityLabels...), rowsInAStatement) {
		if err := tx.Each(`MATCH (c) WHERE elementId(c) IN $nodes
			RETURN `+sheetColumns("c")+`, labels(c), `+namingColumn("c")+`, c {.id, .rank, .memberKeys, .memberStamps, .firstSeen, .lastSeen,
				.retiredAt, .standing, .review, .reviewedAs, .reviewedKeys, .writeProperty, .coreKeys} AS properties,
				[(c)<-[m:IN_DENSE_COMMUNITY]-(n) WHERE m.memberLabel IS NOT NULL | [elementId(n), m.memberLabel, m.ownsLabel]]`,
			graphdb.Params{"nodes": nodes}, func(row graphdb.Row) error {
				community := predecessorOf(sheetOf(row.At(0)), row.At(1).Strings(), row.At(3))
				community.naming = storedNaming(row.At(2))
				for i := range row.At(4).Len() {
					link := row.At(4).At(i)
					on := labelOn{node: link.At(0).String(), label: link.At(1).String()}
					community.linked, old.owns[on] = append(community.linked, on.node), old.owns[on] || link.At(2).Bool()
				}
				old.communities = append(old.communities, community)
				return nil
			}); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(old.communities, func(a, b predecessor) int { return cmp.Or(a.Rank-b.Rank, cmp.Compare(a.ID, b.ID)) })
	return old, nil
}

func predecessorOf(s sheet, labels []string, properties graphdb.Value) predecessor {
	own := func(name string) (value graphdb.Value) { // an analyst's note may have the same name
		if slices.Contains(s.own, name) {
			return properties.Get(name)
		}
		return value
	}
	c := predecessor{
		sheet: s, core: texts(own("coreKeys")), stamps: texts(own("memberStamps")), property: own("writeProperty").String(), decidedAs: finding.Review(own("reviewedAs").String()),
		firstSeen: own("firstSeen").Time(), lastSeen: cmp.Or(own("lastSeen").Time(), own("retiredAt").Time()),
		Remembered: review.Remembered{
			ID: own("id").String(), Rank: int(own("rank").Int()), Members: texts(own("memberKeys")), Decided: texts(own("reviewedKeys")),
			Review: finding.Review(own("review").String()), Standing: cmp.Or(review.Standing(own("standing").String()), review.Superseded),
		},
	}
	if slices.Contains(labels, graphdb.CommunityLabel) {
		c.Standing = review.Listed
	}
	switch {
	case slices.Contains(labels, graphdb.ConfirmedLabel): // with both labels, it must not be hidden
		c.Decision = finding.Confirmed
	case slices.Contains(labels, graphdb.DismissedLabel):
		c.Decision = finding.Dismissed
	}
	if c.Decision != c.decidedAs {
		c.Decided = nil
	}
	return c
}

// touchedNodes lists the user's nodes that replacing this result may change.
func (s *stored) touchedNodes() []string {
	nodes := nodesOf(s.listed)
	for _, community := range s.communities {
		nodes = append(nodes, community.linked...)
	}
	for _, suspect := range s.suspects {
		nodes = append(nodes, suspect.linked...)
	}
	return nodes
}
