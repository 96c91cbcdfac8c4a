package job

import (
	"errors"
	"fmt"
	"runtime"
	"slices"

	"densejob/internal/graphdb"
	"densejob/store"
)

// mostRounds bounds how often a scope is loaded and solved in one run.
const mostRounds = 4

// errUnsettled means that members went missing in every round. Another run may well succeed.
var errUnsettled = errors.New("the data changes faster than the job can publish")

// findAndPublish starts over if a member is gone by the time of publishing.
//
// It loads again, and does not just exclude that member. Others may have gone
// with it, its hyperedges are smaller now, and a node without a key that has only
// changed still belongs in its community.
func (r *scopeRun) findAndPublish(db *graphdb.DB, lease *store.Lease) error {
	goneBefore := map[graphdb.NodeRef]bool{}
	for {
		err := r.round(db, lease)
		gone, ok := errors.AsType[*store.GoneError](err)
		if !ok {
			return err
		}
		if slices.ContainsFunc(gone.Members, func(member graphdb.NodeRef) bool { return goneBefore[member] }) {
			return fmt.Errorf("%w; a new load gave that member again, so check that the members which are selected "+
				"are nodes with the --node-label and a unique --node-key", err)
		}
		if r.restarts++; r.restarts == mostRounds {
			// Not wrapped, since a gone member is bad data, which schedulers do not retry.
			return fmt.Errorf("%w: %d times %s; %s", errUnsettled, mostRounds, gone.Error(), r.unsettledAdvice())
		}
		r.log.Warn().Int("gone", len(gone.Members)).Msg("members went missing during the run; loading and solving again")
		clear(goneBefore)
		for _, member := range gone.Members {
			goneBefore[member] = true
		}
		*r = scopeRun{Job: r.Job, scope: r.scope, log: r.log, restarts: r.restarts, outcome: r.outcome}
		if r.outcome.Input.Pins >= collectAfter {
			runtime.GC()
		}
	}
}

func (r *scopeRun) unsettledAdvice() string {
	if r.Settings.NodeKey == "" {
		return "run the job again, with --node-key if nodes change while it runs"
	}
	return "run the job again"
}
