package store

import (
	"context"
	"errors"
	"fmt"

	"densejob/finding"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/store/internal/write"
)

// Identity places a published community in time.
type Identity struct {
	ID string // It stays the same while most of the members stay.
	// News compares it with what the job had published. If its Review is finding.Dismissed,
	// the community was not published, and has an id only if it had one before.
	News *finding.News
}

// A Receipt says what became of a result. If the result was repaired, it speaks of the repaired one.
type Receipt struct {
	Identities  []Identity // They are in the order of the findings.
	Ended       []string   // The ids of the last run's communities that nothing continues.
	Merged      int        // The number of those that lost their id by merging or splitting.
	NewSuspects []bool     // It says of each suspect whether the job does not remember listing it.
	Warnings    []string

	// Findings, Parents and Suspects are what was published, with ids, ranks and news.
	Findings []finding.Finding
	Parents  []finding.Parent
	Suspects []finding.Suspect
}

// Publish is [Lease.Replace] for a caller that needs only the communities' identities.
func (l *Lease) Publish(ctx context.Context, result Result) ([]Identity, error) {
	receipt, err := l.Replace(ctx, result)
	return receipt.Identities, err
}

// Replace replaces the scope's result, and writes only what has changed. It leaves out a
// finding that analysts have dismissed. It may succeed once per lease.
//
// Unless the result asks for steps, Replace takes one transaction. Nothing changes then if a
// member is gone ([GoneError]), if the lease is lost ([ErrLeaseHeld]), or if the change is too
// large for the server. If the commit gets no answer, Replace finds out whether it landed and
// repeats it if not. An error says so where even that was impossible.
//
// A whole job's result replaces those of its partitions too, and a partition's replaces the whole job's.
func (l *Lease) Replace(ctx context.Context, result Result) (Receipt, error) {
	p, err := l.newPublication(result)
	if err != nil {
		return Receipt{}, err
	}
	transact := func(work func(*graphdb.Tx) error) error { return l.held.Write(ctx, work) }
	if result.InSteps {
		err = p.run(transact, func(work func(*graphdb.Tx) error) error { return l.held.Read(ctx, work) })
		err = explainInterruption(err, p.writer)
	} else {
		p.memoryLimit = l.memoryLimit(ctx)
		err = explainShortage(transact(func(tx *graphdb.Tx) error { return p.run(within(tx), within(tx)) }))
	}
	if err != nil {
		return Receipt{}, err
	}
	l.claim.catalog().Published(l.claim.scope())
	p.writer.Transact, p.writer.InSteps = transact, true
	_ = p.writer.Tidy(p.plan, result.KeepRuns) // The result is published, and the next run does what is left.
	return p.receipt(), nil
}

// within returns a Transact that does all work in one open transaction.
func within(tx *graphdb.Tx) write.Transact {
	return func(work func(*graphdb.Tx) error) error { return work(tx) }
}

const stepsAdvice = "nothing was published and the last result stays; use --publish steps, which publishes a result of any size"

func explainShortage(err error) error {
	if !graphdb.OutOfMemory(err) {
		return err
	}
	return fault.Mark(fault.ErrTooLarge, fmt.Errorf("the result does not fit into one transaction: %w; %s", err, stepsAdvice))
}

func explainInterruption(err error, w *write.Writer) error {
	if err == nil || w == nil || w.State.Head.Unfinished.IsZero() || errors.Is(err, context.Canceled) {
		return err
	}
	return fmt.Errorf("%w; the result is not complete, and the next run will finish it", err)
}
