package store

import (
	"errors"
	"slices"
	"time"

	"densejob/internal/graphdb"
	"densejob/internal/planning"
	"densejob/internal/review"
	"densejob/store/internal/stored"
	"densejob/store/internal/write"
)

// A publication is the work of replacing one result.
type publication struct {
	claim       Claim
	started     time.Time
	result      Result
	naming      graphdb.Naming
	memoryLimit func() memoryLimit

	began       time.Time // It is the writer's Now, by this process's clock.
	otherLayout []stored.Inventory
	writer      *write.Writer
	// read runs a transaction that only reads.
	read write.Transact
	// The plan of the latest round, and the lists with its ids.
	plan    review.Plan
	planned planning.Lists
}

func (l *Lease) newPublication(result Result) (*publication, error) {
	result, naming, err := result.checked()
	if err != nil {
		return nil, err
	}
	p := &publication{claim: l.claim, started: l.held.Acquired(), result: result, naming: naming}
	if p.claim.PartitionBy == "" {
		p.claim.PartitionBy = result.partitionBy()
	}
	return p, nil
}

// mostRounds bounds how often one publication makes a new plan.
const mostRounds = 30

// ErrUnsettled means that members kept vanishing, or decisions kept changing, for as long as the job tried to publish.
var ErrUnsettled = errors.New("the data changes faster than the job can publish; run the job again")

// run publishes the result. The database is live, so it works in rounds. A round makes a
// plan, and writes all of it that nobody has interfered with. If a member is gone or an
// analyst has just decided, the next round plans with that and writes what is left.
func (p *publication) run(transact, read write.Transact) error {
	p.read = read
	if err := p.prepare(transact); err != nil {
		return err
	}
	hasBegun := false
	for range mostRounds {
		wanted := p.makePlan()
		difference := p.writer.Compare(wanted.communities, p.plan.Communities)
		obstacles := write.Obstacles{Missing: append(difference.Unlocated(), wanted.unlocatedSuspects()...)}
		if !obstacles.Any() && !hasBegun {
			hasBegun = true
			if err := p.begin(difference); err != nil {
				return err
			}
		}
		if !obstacles.Any() {
			var err error
			obstacles, err = p.write(wanted, difference)
			if err != nil {
				return err
			}
		}
		if !obstacles.Any() {
			return p.finish(wanted)
		}
		if err := p.overcome(obstacles); err != nil {
			return err
		}
	}
	return ErrUnsettled
}

// prepare reads the stored state, with the decisions that analysts made during the run.
// Decisions have no effect where every node has a community, so there the state that the
// run has recalled will do.
func (p *publication) prepare(transact write.Transact) error {
	p.writer = &write.Writer{Transact: transact, InSteps: p.result.InSteps, RunID: p.claim.RunID, Property: p.result.Property, History: p.result.history()}
	var state *stored.State
	var others []stored.Inventory
	err := p.read(func(tx *graphdb.Tx) error {
		row, err := tx.One(`RETURN datetime.realtime()`, nil)
		if err != nil {
			return err
		}
		p.writer.Now, p.began = row.At(0).Time().UTC(), time.Now()
		catalogued := false
		if recalled := p.result.Recalled; recalled != nil && p.result.InSteps && p.result.EveryNode {
			state = recalled.stored
		} else {
			state, catalogued, err = p.claim.read(tx, p.naming)
		}
		if err == nil && !catalogued {
			others, err = stored.OtherLayout(tx, p.claim.scope())
		}
		return err
	})
	if err != nil {
		p.writer = nil
		return err
	}
	p.writer.State, p.otherLayout = state, others
	return nil
}

// begin makes the first changes. The lease excludes every writer of the other layout's scopes.
func (p *publication) begin(difference write.Difference) error {
	if err := p.checkMemory(difference.Memory()); err != nil {
		return err
	}
	if err := p.writer.Begin(p.runProperties(p.writer.Now)); err != nil {
		return err
	}
	for _, have := range p.otherLayout {
		if _, err := remove(have, &write.Writer{Transact: p.writer.Transact, InSteps: p.writer.InSteps}, p.read); err != nil {
			return err
		}
	}
	return nil
}

func (p *publication) write(wanted wanted, difference write.Difference) (write.Obstacles, error) {
	if err := takeBackOrphans(p.writer, p.read); err != nil {
		return write.Obstacles{}, err
	}
	if err := p.writer.SaveParents(wanted.parents); err != nil {
		return write.Obstacles{}, err
	}
	obstacles, err := p.writer.Apply(difference)
	if err != nil || obstacles.Any() {
		return obstacles, err
	}
	obstacles.Missing, err = p.writer.SaveSuspects(wanted.suspects)
	return obstacles, err
}

func takeBackOrphans(w *write.Writer, read write.Transact) error {
	var traces []stored.Trace
	err := read(func(tx *graphdb.Tx) (err error) {
		traces, err = w.State.FindOrphans(tx)
		return err
	})
	if err != nil {
		return err
	}
	return w.TakeBackOrphans(traces)
}

// overcome reads the stale communities again, and looks for the missing members. It has
// the result repaired if some are gone.
func (p *publication) overcome(obstacles write.Obstacles) error {
	if err := reread(p.writer.State, obstacles.Stale, p.read); err != nil {
		return err
	}
	gone, err := p.locate(obstacles.Missing)
	if err != nil || len(gone) == 0 {
		return err
	}
	// The load never saw a member without a hint or a fingerprint, so a query has made it up.
	wasNeverSeen := func(ref graphdb.NodeRef) bool { return ref.IDHint == 0 && ref.Fingerprint == 0 }
	if p.result.Repair == nil || slices.ContainsFunc(gone, wasNeverSeen) {
		return &GoneError{Members: gone, keyed: p.naming.Keyed()}
	}
	repaired, err := p.result.Repair(gone)
	if err != nil {
		return err
	}
	p.result, _, err = repaired.checked()
	return err
}

func reread(state *stored.State, stale []*stored.Community, read write.Transact) error {
	if stale == nil {
		return nil
	}
	var apply func()
	err := read(func(tx *graphdb.Tx) (err error) {
		apply, err = state.Reread(tx, stale)
		return err
	})
	if err == nil {
		apply()
	}
	return err
}

// locate looks for members by their keys, and renews their hints. It returns those that are gone, each once.
func (p *publication) locate(members []*graphdb.NodeRef) (gone []graphdb.NodeRef, err error) {
	const membersInASearch = 50_000 // Without an index, each search is a scan of the label.
	isGone := map[graphdb.NodeRef]bool{}
	for batch := range slices.Chunk(members, membersInASearch) {
		refs := make([]graphdb.NodeRef, len(batch))
		for i, member := range batch {
			refs[i] = *member
		}
		var hints []int64
		err := p.read(func(tx *graphdb.Tx) (err error) {
			hints, err = p.naming.Hints(tx, refs)
			return err
		})
		if err != nil {
			return nil, err
		}
		for i, ref := range refs {
			if hints[i] != 0 {
				batch[i].IDHint = hints[i]
			} else if !isGone[ref] {
				isGone[ref] = true
				gone = append(gone, ref)
			}
		}
	}
	return gone, nil
}

func (p *publication) finish(wanted wanted) error {
	if err := p.writer.RetireOtherSuspects(wanted.suspects); err != nil {
		return err
	}
	if err := p.writer.DiscardOtherParents(wanted.parents); err != nil {
		return err
	}
	ledger, err := p.writer.SaveLedger(wanted.communities)
	if err != nil {
		return err
	}
	finished := p.writer.Now
	if p.result.InSteps {
		finished = finished.Add(time.Since(p.began))
	}
	return p.writer.Finish(p.runProperties(finished), ledger, p.result.Carry)
}

func (p *publication) receipt() Receipt {
	r := Receipt{
		Ended: p.plan.Ended, Merged: p.plan.Merged, Warnings: p.writer.Warnings,
		Findings: p.planned.Communities, Parents: p.planned.Parents, Suspects: p.planned.Suspects,
	}
	for i := range p.plan.Matches {
		r.Identities = append(r.Identities, Identity{ID: p.plan.Matches[i].Next.ID, News: &p.plan.Matches[i].News})
	}
	for _, s := range p.plan.Suspects {
		r.NewSuspects = append(r.NewSuspects, s.New)
	}
	return r
}
