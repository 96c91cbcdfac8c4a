package job

import (
	"context"
	"time"

	"github.com/rs/zerolog"

	"densejob/cmd/densejob/internal/report"
	"densejob/internal/graphdb"
	"densejob/internal/planning"
	"densejob/store"
)

// A scope is the setting in which one input is solved. Its methods are the steps of a run.
// Each takes values and returns values. Only the times of the phases are recorded on the way.
type scope struct {
	*Job
	id      store.Scope
	db      *graphdb.DB // It is nil in a run on a file.
	log     zerolog.Logger
	seconds *report.Seconds
}

func (j *Job) newScope(db *graphdb.DB, id store.Scope) scope {
	log := j.Console.Log
	if id.Partitioned {
		log = log.With().Str("partition", id.Partition).Logger()
	}
	return scope{Job: j, id: id, db: db, log: log, seconds: new(report.Seconds)}
}

// A result is what a run prints about one scope.
type result struct {
	report.Outcome
	planning.Lists
}

// run takes one scope through all steps. Without a lease it publishes nothing.
func (s scope) run(ctx context.Context, lease *store.Lease) (result, error) {
	in, err := s.load(ctx)
	if err != nil {
		return result{}, err
	}
	past, err := s.recall(ctx, in)
	if err != nil {
		return result{}, err
	}
	if err := s.checkDrop(in, past); err != nil {
		return result{}, err
	}
	found, err := s.solve(ctx, in, past)
	if err != nil {
		return result{}, err
	}
	s.advise(in, past, found)
	described, err := s.describe(ctx, in, past, found)
	if err != nil {
		return result{}, err
	}
	if lease == nil {
		return s.preview(in, past, found, described), nil
	}
	return s.publish(lease, in, past, found, described)
}

// phase announces a phase. It returns the function that ends the phase and adds its time to seconds.
func (s scope) phase(name, message, unit string, seconds *float64) (progress func(done, total int64), end func()) {
	s.log.Info().Str("phase", name).Msg(message)
	start := time.Now()
	bar := s.Console.Progress(name, unit)
	return bar.Set, func() {
		bar.Done()
		*seconds += secondsSince(start)
	}
}

func secondsSince(start time.Time) float64 { return float64(time.Since(start).Microseconds()) / 1e6 }
