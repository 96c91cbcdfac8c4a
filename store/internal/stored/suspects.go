package stored

import (
	"cmp"
	"slices"

	"densejob/internal/graphdb"
	"densejob/internal/review"
)

// A Suspect is the node of a current or former suspect.
type Suspect struct {
	Node
	review.Suspect
	Label     string  // It is DenseSuspect, DenseDormantSuspect or DenseRetiredHistory.
	StoredKey string  // The property key.
	Linked    []int64 // The user's nodes that point to it. There is one, unless it was deleted.

	isFromUnfinishedRun bool
}

var suspectLabels = []string{graphdb.SuspectLabel, graphdb.DormantSuspectLabel, graphdb.RetiredHistoryLabel}

func isSuspect(r record) bool {
	return r.has(graphdb.SuspectLabel) || r.has(graphdb.DormantSuspectLabel) || r.get("retiredFrom").String() == graphdb.SuspectLabel
}

func (s *State) readSuspects(tx *graphdb.Tx, have Inventory) error {
	properties := slices.Concat(namingNames, []string{"key", "stamp", "firstSeen", "retiredAt", "retiredFrom", "pendingSince"})
	linked := []string{"[(x)<-[:IS_DENSE_SUSPECT]-(n) | id(n)]"}
	var stamps []string
	err := readNodes(tx, s.Scope.Job, have.Of(suspectLabels...), properties, linked, func(r record) {
		if isSuspect(r) {
			s.Suspects = append(s.Suspects, s.suspectOf(r))
			stamps = append(stamps, r.get("stamp").String())
		}
	})
	if err != nil || s.Naming.Keyed() {
		return err
	}
	// An element id counts only while its node is linked, or has the stored fingerprint.
	var nodes []string
	for _, suspect := range s.Suspects {
		nodes = append(nodes, suspect.StoredKey)
	}
	confirmed, err := s.Naming.Confirm(tx, nodes, stamps)
	for i, ok := range confirmed {
		if !ok && s.Suspects[i].Linked == nil {
			s.Suspects[i].Key = review.Lost(nodes[i])
		}
	}
	return err
}

func (s *State) suspectOf(r record) Suspect {
	suspect := Suspect{Node: r.Node, Label: suspectLabels[slices.IndexFunc(suspectLabels, r.has)], StoredKey: r.get("key").String()}
	suspect.Suspect = review.Suspect{
		Key: respelled([]string{suspect.StoredKey}, r.naming(), s.Naming)[0], Listed: r.has(graphdb.SuspectLabel), Decision: verdictOf(r.labels),
		FirstSeen: utc(r.get("firstSeen")), LastSeen: utc(r.get("retiredAt")), PendingSince: utc(r.get("pendingSince")),
	}
	if suspect.Listed && suspect.Decision == "" { // Earlier releases did not store since when it waits.
		suspect.PendingSince = cmp.Or(suspect.PendingSince, suspect.FirstSeen)
	}
	suspect.isFromUnfinishedRun = !s.Head.Unfinished.IsZero() && !suspect.FirstSeen.Before(s.Head.Unfinished)
	for i := range r.more.At(0).Len() {
		suspect.Linked = append(suspect.Linked, r.more.At(0).At(i).Int())
	}
	return suspect
}

// NewSuspect returns a suspect that has yet to be stored, and that no plan takes for a remembered one.
func NewSuspect(key string) Suspect {
	return Suspect{Suspect: review.Suspect{Key: key}, isFromUnfinishedRun: true}
}
