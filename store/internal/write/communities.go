package write

import (
	"slices"

	"densejob/internal/graphdb"
	"densejob/internal/review"
	"densejob/store/internal/stored"
)

// Obstacles are what kept a writer from making some of the changes. It has made the others.
type Obstacles struct {
	// Stale holds the communities that somebody has changed since they were read. An analyst
	// has decided on one, or it has lost a member.
	Stale []*stored.Community
	// Missing holds the members that are not where their hints say.
	Missing []*graphdb.NodeRef
}

// Any reports whether there was an obstacle.
func (o Obstacles) Any() bool { return len(o.Stale)+len(o.Missing) > 0 }

// Apply writes a difference. In steps, all members leave before any joins, so that no node
// is ever in both its old community and its new one.
func (w *Writer) Apply(d Difference) (Obstacles, error) {
	var obstacles Obstacles
	step := func(tx *graphdb.Tx, changes []*change) (func(), error) { return w.step(tx, changes, &obstacles) }
	first := slices.Clone(d.ending)
	for _, c := range d.listed {
		if w.InSteps && c.leaving != nil {
			first = append(first, c.leavingOnly())
		}
	}
	if err := inOverlappingSteps(w, first, step); err != nil || obstacles.Any() {
		return obstacles, err
	}
	for _, c := range d.listed {
		if w.InSteps {
			c.leaving = nil
		}
	}
	return obstacles, inOverlappingSteps(w, d.listed, step)
}

// leavingOnly returns the part of a change in which members leave.
func (c *change) leavingOnly() *change {
	leaves := map[int64]bool{}
	for _, link := range c.leaving {
		leaves[link.Node] = true
	}
	staying := slices.DeleteFunc(slices.Clone(c.old.Links), func(link stored.Link) bool { return leaves[link.Node] })
	return &change{old: c.old, leaving: c.leaving, links: staying}
}

// step makes some changes. It leaves out those that meet an obstacle.
func (w *Writer) step(tx *graphdb.Tx, changes []*change, all *Obstacles) (apply func(), err error) {
	var obstacles Obstacles
	changes, obstacles.Stale, err = w.lockCommunities(tx, changes)
	if err != nil {
		return nil, err
	}
	members, err := w.lockMembers(tx, changes)
	if err != nil {
		return nil, err
	}
	changes = slices.DeleteFunc(changes, func(c *change) bool {
		missing := w.missingMembers(c, members)
		obstacles.Missing = append(obstacles.Missing, missing...)
		return missing != nil
	})
	if err := w.archive(tx, changes); err != nil {
		return nil, err
	}
	after, err := w.saveCommunities(tx, changes)
	if err != nil {
		return nil, err
	}
	if err := w.writeMemberships(tx, changes, after, members); err != nil {
		return nil, err
	}
	if err := w.relateCommunities(tx, changes, after); err != nil {
		return nil, err
	}
	return func() {
		all.Stale, all.Missing = append(all.Stale, obstacles.Stale...), append(all.Missing, obstacles.Missing...)
		w.remember(changes, after)
	}, nil
}

// remember puts the changed communities into the state.
func (w *Writer) remember(changes []*change, after []stored.Community) {
	for i, c := range changes {
		if c.isNew {
			w.State.Communities = append(w.State.Communities, c.old)
		}
		*c.old = after[i]
		delete(w.versions, c.old)
		if c.target != nil {
			w.versions[c.old] = c.target.Version
		}
		for _, m := range c.joining {
			if !w.State.Naming.Keyed() {
				w.verified[c.links[m].Node] = true
			}
		}
	}
}

// lockCommunities locks the communities against analysts' edits. It returns the changes
// whose communities are still as they were read, and the other communities.
func (w *Writer) lockCommunities(tx *graphdb.Tx, changes []*change) (valid []*change, stale []*stored.Community, err error) {
	var nodes []int64
	for _, c := range changes {
		if c.old.Exists {
			nodes = append(nodes, c.old.ID)
		}
	}
	if nodes == nil {
		return slices.Clone(changes), nil, nil
	}
	if err := Lock(tx, nodes); err != nil {
		return nil, nil, err
	}
	found := make(map[int64]graphdb.Row, len(nodes))
	err = tx.Each(`UNWIND $nodes AS node MATCH (x) WHERE id(x) = node AND x.job = $job
		RETURN id(x), x.id, COUNT { (x)<-[:IN_DENSE_COMMUNITY]-() }, `+stored.DecisionColumns,
		graphdb.Params{"nodes": nodes, "job": w.State.Scope.Job}, func(row graphdb.Row) error {
			found[row.At(0).Int()] = row
			return nil
		})
	for _, c := range changes {
		if row, exists := found[c.old.ID]; !c.old.Exists || exists && w.isAsRead(c.old, row) {
			valid = append(valid, c)
		} else {
			stale = append(stale, c.old)
		}
	}
	return valid, stale, err
}

// isAsRead counts the members only until the run has published the community. A member
// that is deleted later was there at that time.
func (w *Writer) isAsRead(c *stored.Community, row graphdb.Row) bool {
	hasItsMembers := w.versions[c] != "" || row.At(2).Int() == int64(len(c.Links))
	return row.At(1).String() == c.Remembered.ID && hasItsMembers && c.Decision.Equal(stored.ReadDecision(row.At(3), row.At(4), row.At(5)))
}

// archive leaves a copy of each community with the run that last wrote it, and unlinks the two.
func (w *Writer) archive(tx *graphdb.Tx, changes []*change) error {
	var copied, unlinked []int64
	for _, c := range changes {
		if c.old.FoundBy < 0 || w.run.Exists && c.old.FoundBy == w.run.ID {
			continue
		}
		unlinked = append(unlinked, c.old.ID)
		isSame := c.target != nil && c.target.Match.Change == review.Same
		if w.History == Everything || w.History == ChangedOnly && !isSame {
			copied = append(copied, c.old.ID)
		}
	}
	const found = `MATCH (x)-[found:FOUND_BY]->(run:DenseRun) WHERE run.runId = x.runId `
	err := forNodes(tx, copied, found+`CREATE (past:DensePastCommunity)-[:FOUND_BY]->(run)
		FOREACH (key IN `+stored.OwnKeys("x")+` + '`+stored.OwnList+`' | SET past[key] = x[key]) REMOVE past.earlier`, nil)
	if err != nil {
		return err
	}
	return forNodes(tx, unlinked, found+`DELETE found`, nil)
}

// relateCommunities gives each community its label, and its relationships to its run, its
// parent and the communities that it continues.
func (w *Writer) relateCommunities(tx *graphdb.Tx, changes []*change, after []stored.Community) error {
	var ending, returning, found, orphaned []int64
	var parents []graphdb.Tuple
	for i, c := range changes {
		now := &after[i]
		switch {
		case c.next != nil:
			ending = append(ending, now.ID)
			continue
		case c.old.Exists && c.old.Label != graphdb.CommunityLabel:
			returning = append(returning, now.ID)
		}
		if c.old.FoundBy != now.FoundBy {
			found = append(found, now.ID)
		}
		if c.old.PartOf != now.PartOf && c.old.PartOf != "" {
			orphaned = append(orphaned, now.ID)
		}
		if c.old.PartOf != now.PartOf && now.PartOf != "" {
			parents = append(parents, graphdb.Tuple{now.ID, w.State.Parents[now.PartOf].ID})
		}
	}
	return firstError(
		func() error { return forNodes(tx, ending, unlink, nil) },
		func() error { return retire(tx, ending, graphdb.RetiredCommunityLabel, graphdb.DormantCommunityLabel) },
		func() error { return relabel(tx, returning, graphdb.CommunityLabel) },
		func() error {
			return forNodes(tx, found, `MATCH (run) WHERE id(run) = $run AND run:DenseRun CREATE (x)-[:FOUND_BY]->(run)`, graphdb.Params{"run": w.run.ID})
		},
		func() error { return moveToParents(tx, orphaned, parents) },
		func() error { return w.linkSources(tx, changes, after) },
	)
}

// linkSources links each community to the others that it continues.
func (w *Writer) linkSources(tx *graphdb.Tx, changes []*change, after []stored.Community) error {
	var rows []graphdb.Tuple
	for i, c := range changes {
		if c.target == nil {
			continue
		}
		for _, position := range c.target.Match.Sources() {
			if source := w.State.Communities[position]; source != c.old && source.Exists {
				rows = append(rows, graphdb.Tuple{after[i].ID, source.ID, source.Remembered.ID, w.RunID})
			}
		}
	}
	return forRows(tx, rows, `MATCH (source) WHERE id(source) = row[1] AND source.id = row[2]
		MERGE (x)-[link:CONTINUES]->(source) SET link.runId = row[3]`)
}

// firstError runs the steps in order, until one fails.
func firstError(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}
