// Package metrics tells Prometheus that a run began and how it ended, through a
// file for the node exporter's textfile collector or through a Pushgateway.
//
// A run sets one gauge when it starts, since a run that is killed says no more,
// and two when it ends. All others describe the last run that succeeded.
package metrics

import (
	"cmp"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"densejob/cmd/densejob/internal/report"
	"densejob/core"
	"densejob/finding"
)

const startGauge = "densejob_last_start_timestamp_seconds"

// Run is one process's run.
type Run struct {
	Job      string
	Shard    string // as I/N
	Started  time.Time
	Ended    time.Time // zero while it runs
	ExitCode int
	Result   report.Run // used if ExitCode is 0
	// OnDatabase says that the run read Neo4j. A run on a file remembers nothing, so nothing in it is new or waits.
	OnDatabase bool
	// Refused says that the settings were refused, so Job and Shard may be wrong.
	Refused bool
}

func (r Run) succeeded() bool { return !r.Ended.IsZero() && r.ExitCode == 0 }

// identity returns the labels that tell runs apart. Prometheus keeps "job" for itself.
func (r Run) identity() prometheus.Labels {
	return prometheus.Labels{"job_name": r.Job, "shard": r.Shard}
}

// registry returns the run's gauges, each with the given labels.
func (r Run) registry(labels prometheus.Labels) *prometheus.Registry {
	registry := prometheus.NewRegistry()
	labelled := prometheus.WrapRegistererWith(labels, registry)
	set := func(name, help string, value float64, own prometheus.Labels) {
		gauge := prometheus.NewGauge(prometheus.GaugeOpts{Name: name, Help: help, ConstLabels: own})
		gauge.Set(value)
		labelled.MustRegister(gauge)
	}
	set(startGauge, "When the last run started.", float64(r.Started.UnixMilli())/1000, nil)
	if r.Ended.IsZero() {
		return registry
	}
	ended := float64(r.Ended.UnixMilli()) / 1000
	set("densejob_last_run_timestamp_seconds", "When the last run ended.", ended, nil)
	set("densejob_last_run_exit_code", "Exit code of the last run.", float64(r.ExitCode), nil)
	if !r.succeeded() {
		return registry
	}

	input, seconds, communities := r.Result.Input, r.Result.Seconds, r.Result.Communities
	set("densejob_last_success_timestamp_seconds", "When the last successful run ended.", ended, nil)
	for phase, value := range map[string]float64{"load": seconds.Load, "solve": seconds.Solve, "write": seconds.Write} {
		set("densejob_phase_seconds", "Wall time of each phase.", value, prometheus.Labels{"phase": phase})
	}
	skipped := 0
	for _, count := range input.Skipped {
		skipped += count
	}
	set("densejob_input_nodes", "Nodes read.", float64(input.Nodes), nil)
	set("densejob_input_hyperedges", "Distinct hyperedges read.", float64(input.Hyperedges), nil)
	set("densejob_input_pins", "Memberships of nodes in hyperedges.", float64(input.Pins), nil)
	set("densejob_input_skipped", "Records skipped by the input rules.", float64(skipped), nil)
	set("densejob_communities", "Communities found.", float64(len(communities)), nil)
	if r.Result.Score == core.Surprise {
		set("densejob_significant_communities", "Communities that chance does not explain.", countSignificant(communities), nil)
	}

	if r.OnDatabase {
		set("densejob_new_communities", "Communities that are new or were reopened.", countUnseen(communities), nil)
	}
	if r.OnDatabase && !r.Result.All {
		q := queueOf(r.Result)
		set("densejob_pending_communities", "Listed communities that wait for a decision.", q.communities, nil)
		set("densejob_pending_suspects", "Listed suspects that wait for a decision.", q.suspects, nil)
		set("densejob_newest_pending_timestamp_seconds", "When the latest of those communities began to wait, or 0.", q.newest, nil)
	}

	var best finding.Finding
	if len(communities) > 0 {
		best = slices.MaxFunc(communities, func(a, b finding.Finding) int { return cmp.Compare(score(a), score(b)) })
	}
	set("densejob_best_value", "Value of the best community.", best.Value, nil)
	if best.Proof != nil {
		set("densejob_best_gap_ratio", "Share of its upper bound that the best community falls short by.", best.Gap, nil)
	}
	return registry
}

// A queue is what waits for a decision.
type queue struct{ communities, suspects, newest float64 }

func queueOf(run report.Run) (q queue) {
	for _, c := range run.Communities {
		if !c.PendingSince.IsZero() {
			q.communities++
			q.newest = max(q.newest, float64(c.PendingSince.UnixMilli())/1000)
		}
	}
	for _, s := range run.Suspects {
		if !s.PendingSince.IsZero() {
			q.suspects++
		}
	}
	return q
}

func countUnseen(communities []finding.Finding) (count float64) {
	for _, c := range communities {
		if c.News != nil && c.Unseen {
			count++
		}
	}
	return count
}

func countSignificant(communities []finding.Finding) (count float64) {
	for _, c := range communities {
		if c.Significant {
			count++
		}
	}
	return count
}

// score returns what a community is ranked by.
func score(c finding.Finding) float64 {
	if c.Verdict != nil {
		return c.Surprise
	}
	return c.Value
}
