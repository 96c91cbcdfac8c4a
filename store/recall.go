package store

import (
	"context"
	"slices"

	"densejob/database"
	"densejob/finding"
	"densejob/internal/graphdb"
	"densejob/internal/review"
)

// Remembered is a community that a scope has published, with the decision on it, if any.
type Remembered = review.Remembered

// Recollection is what a scope remembers of its earlier runs.
type Recollection struct {
	Communities []Remembered
	Suspects    []string // the keys of the last run's
	// CoreMembers holds, by id, the keys of the core of each current community that has one.
	CoreMembers map[string][]string
	// TakenIDs holds the ids that a new community cannot get.
	TakenIDs map[string]bool
}

// NewID returns the id that a new community of these members would get, and takes it.
func (r Recollection) NewID(scope Scope, keys []string) string {
	id := freshID(scope, keys, r.TakenIDs)
	r.TakenIDs[id] = true
	return id
}

// Recall reads what the claim's scope remembers, with the members' keys as a load with the
// given node labels and keys writes them. It takes no lease and writes nothing.
func Recall(ctx context.Context, db *database.DB, claim Claim, nodeLabels, nodeKeys []string) (r Recollection, err error) {
	naming, err := graphdb.NewNaming(nodeLabels, nodeKeys)
	if err != nil {
		return r, err
	}
	err = db.Read(ctx, func(tx *graphdb.Tx) error {
		have, _, err := claim.inventory(tx, slices.Concat([]string{graphdb.RunLabel, graphdb.SuspectLabel}, communityLabels)...)
		if err != nil {
			return err
		}
		old, err := readCommunities(tx, have)
		if err != nil {
			return err
		}
		if old.suspects, err = readSuspects(tx, have); err != nil {
			return err
		}
		runs, err := keptRuns(tx, have)
		if err != nil {
			return err
		}
		r = Recollection{TakenIDs: old.takenIDs(runs), CoreMembers: map[string][]string{}}
		for _, c := range old.communities {
			if c.core != nil {
				r.CoreMembers[c.ID] = respelled(c.core, c.naming, naming)
			}
		}
		for _, s := range old.suspects {
			r.Suspects = append(r.Suspects, s.keyIn(naming))
		}
		r.Communities, err = old.remembered(tx, naming)
		return err
	})
	return r, err
}

func (s *stored) takenIDs(runs []keptRun) map[string]bool {
	taken := map[string]bool{}
	for _, c := range s.communities {
		taken[c.ID] = true
	}
	for _, run := range runs {
		for _, id := range run.ids {
			taken[id] = true
		}
	}
	return taken
}

// remembered returns the communities with their members' keys in a naming. A member is
// known by its node, which survives a changed key, or by its key, which survives a reload
// of the data. An element id is no key: it counts only while its node bears the stored stamp.
func (s *stored) remembered(tx *graphdb.Tx, naming graphdb.Naming) ([]Remembered, error) {
	keysNow, err := s.keysOfLinked(tx, naming)
	if err != nil {
		return nil, err
	}
	genuine, err := s.stampedMembers(tx, naming)
	if err != nil {
		return nil, err
	}
	all := make([]Remembered, len(s.communities))
	for i, c := range s.communities {
		g, linked := c.Remembered, map[string]bool{}
		for _, node := range c.linked {
			if key, found := keysNow[node]; found {
				linked[key] = true
			}
		}
		g.Members, g.Decided = respelled(c.Members, c.naming, naming), respelled(c.Decided, c.naming, naming)
		for m, key := range g.Members {
			if !naming.Keyed() && !linked[key] && !genuine[[2]int{i, m}] && key == review.Plain(key) {
				if g.Members[m] = review.Lost(key); slices.Contains(g.Decided, key) {
					g.Decided[slices.Index(g.Decided, key)] = g.Members[m]
				}
			}
		}
		g.Members = withLinked(g.Members, linked)
		if len(g.Decided) == 0 && g.Decision != "" { // a decision covers the members that the analyst saw
			g.Decided = slices.Sorted(slices.Values(g.Members))
		}
		all[i] = g
	}
	extendConfirmations(all)
	return all, nil
}

// extendConfirmations makes each confirmation cover the members that have joined since. Those
// that came with another published community are left out: nobody has confirmed that one.
func extendConfirmations(all []Remembered) {
	holders := map[string]int{}
	for _, g := range all {
		for _, key := range g.Members {
			holders[key]++
		}
	}
	for i, g := range all {
		if g.Decision == finding.Confirmed {
			joined := slices.DeleteFunc(slices.Clone(g.Members), func(key string) bool { return holders[key] > 1 })
			all[i].Decided = slices.Compact(slices.Sorted(slices.Values(slices.Concat(g.Decided, joined))))
		}
	}
}

// withLinked puts the present keys of the linked members in place of stored ones that no linked member has.
func withLinked(stored []string, linked map[string]bool) []string {
	var renamed []string
	for key := range linked {
		if !slices.Contains(stored, key) {
			renamed = append(renamed, key)
		}
	}
	slices.Sort(renamed)
	for m, key := range stored {
		if !linked[key] && len(renamed) > 0 {
			stored[m], renamed = renamed[0], renamed[1:]
		}
	}
	return stored
}

// keysOfLinked returns, by element id, the keys that the linked members have now.
func (s *stored) keysOfLinked(tx *graphdb.Tx, naming graphdb.Naming) (map[string]string, error) {
	keys := map[string]string{}
	var nodes []string
	for _, c := range s.communities {
		nodes = append(nodes, c.linked...)
	}
	for batch := range slices.Chunk(nodes, rowsInAStatement) {
		if err := (population{naming: naming}).each(tx, subset{nodes: batch}, "[]", func(s sighting) { keys[s.node] = s.key }); err != nil {
			return nil, err
		}
	}
	return keys, nil
}

// stampedMembers marks, by community and position, the members without keys whose nodes bear their stamps.
func (s *stored) stampedMembers(tx *graphdb.Tx, naming graphdb.Naming) (map[[2]int]bool, error) {
	var nodes, stamps []string
	var places [][2]int
	for i, c := range s.communities {
		for m := 0; m < min(len(c.stamps), len(c.Members)) && !naming.Keyed() && c.Standing != review.Listed; m++ {
			nodes, stamps, places = append(nodes, c.Members[m]), append(stamps, c.stamps[m]), append(places, [2]int{i, m})
		}
	}
	confirmed, err := naming.Confirm(tx, nodes, stamps)
	genuine := map[[2]int]bool{}
	for i, ok := range confirmed {
		genuine[places[i]] = ok
	}
	return genuine, err
}
