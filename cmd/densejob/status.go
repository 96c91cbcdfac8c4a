package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"densejob/cmd/densejob/internal/console"
	"densejob/config"
	"densejob/core"
	"densejob/internal/fault"
	"densejob/store"
)

func newStatusCommand() *cobra.Command {
	return newCommand(&cobra.Command{
		Use:   "status",
		Short: "Show a job's last runs and who holds its lease",
		Long: `Show the runs of a job that are kept in the database, the latest first, and who
holds its lease. Times are by the server's clock. The output is a table or JSON.`,
		Example: `  densejob status --job rings
  densejob status --job rings --output json`,
	}, config.General|config.Job|config.Output|config.Connection, runStatus)
}

func runStatus(ctx context.Context, a *app) error {
	if a.settings.Output == "csv" {
		return fault.New(fault.ErrSettings, "status has no CSV output; use --output table or --output json")
	}
	db, err := a.connect(ctx)
	if err != nil {
		return err
	}
	defer db.Close()
	status, err := store.Status(ctx, db, a.settings.Job)
	if err != nil {
		return err
	}
	if a.settings.Output == "json" {
		return writeStatusJSON(a.stdout, a.settings.Job, status)
	}
	return writeStatusTable(a.stdout, a.settings.Job, status)
}

func writeStatusTable(w io.Writer, job string, status store.JobStatus) error {
	var heading strings.Builder
	for _, h := range status.Holders {
		state := "is held until"
		if h.Expired {
			state = "expired at"
		}
		fmt.Fprintf(&heading, "The lease of %s %s %s. Holder: %q, run %q, since %s.\n",
			h.Scope, state, instant(h.ExpiresAt), h.Name, h.RunID, instant(h.AcquiredAt))
	}
	if len(status.Holders) == 0 {
		fmt.Fprintf(&heading, "The lease of job %q is free.\n", job)
	}
	for _, scope := range status.Unfinished {
		fmt.Fprintf(&heading, "The result of %s is not complete: a run has begun to publish it in steps. If that run has died, the next one finishes it.\n", scope)
	}
	if len(status.Runs) == 0 {
		_, err := fmt.Fprintf(w, "%sNo run of it has published.\n", &heading)
		return err
	}
	if _, err := fmt.Fprintln(w, &heading); err != nil {
		return err
	}
	rows := make([][]string, len(status.Runs))
	for i, run := range status.Runs {
		var notes []string
		if run.Current {
			notes = append(notes, "current")
		}
		if run.CutShort {
			notes = append(notes, "cut short")
		}
		bestValue, significant, bestSurprise := strconv.FormatFloat(run.BestValue, 'g', 10, 64), "", ""
		if run.Score == core.Surprise {
			bestValue, significant, bestSurprise = "", console.Count(run.Significant), fmt.Sprintf("%.2f", run.BestSurprise)
		}
		rows[i] = []string{
			run.Partition, run.RunID, instant(run.FinishedAt), fmt.Sprintf("%.1f", run.FinishedAt.Sub(run.StartedAt).Seconds()),
			console.Count(run.Input.Nodes), console.Count(run.Input.Hyperedges), console.Count(run.Communities),
			significant, bestSurprise, bestValue, strings.Join(notes, ", "),
		}
	}
	return console.WriteTable(w, []console.Column{
		{Title: "PARTITION"}, {Title: "RUN"}, {Title: "FINISHED"}, {Title: "SECONDS", Right: true},
		{Title: "NODES", Right: true}, {Title: "HYPEREDGES", Right: true}, {Title: "COMMUNITIES", Right: true},
		{Title: "SIGNIFICANT", Right: true}, {Title: "BEST SURPRISE", Right: true}, {Title: "BEST VALUE", Right: true}, {Title: "NOTE"},
	}, rows)
}

func instant(t time.Time) string { return t.UTC().Format(time.RFC3339) }

// The JSON form of the status. docs/graph-schema.md promises its fields.
type (
	statusDocument struct {
		Schema   int           `json:"schema"`
		Job      string        `json:"job"`
		Complete bool          `json:"complete"`
		Leases   []statusLease `json:"leases"`
		Runs     []statusRun   `json:"runs"`
	}
	statusLease struct {
		Partition  *string   `json:"partition,omitempty"`
		Holder     string    `json:"holder"`
		RunID      string    `json:"run_id"`
		AcquiredAt time.Time `json:"acquired_at"`
		ExpiresAt  time.Time `json:"expires_at"`
		Expired    bool      `json:"expired"`
	}
	statusRun struct {
		Partition    *string    `json:"partition,omitempty"`
		RunID        string     `json:"run_id"`
		Current      bool       `json:"current"`
		StartedAt    time.Time  `json:"started_at"`
		FinishedAt   time.Time  `json:"finished_at"`
		Nodes        int        `json:"nodes"`
		Hyperedges   int        `json:"hyperedges"`
		Pins         int        `json:"pins"`
		Communities  int        `json:"communities"`
		BestValue    float64    `json:"best_value"`
		CutShort     bool       `json:"cut_short"`
		Score        core.Score `json:"score"`
		Significant  *int       `json:"significant,omitempty"`
		BestSurprise *float64   `json:"best_surprise,omitempty"`
	}
)

func writeStatusJSON(w io.Writer, job string, status store.JobStatus) error {
	partition := func(scope store.Scope) *string {
		if !scope.Partitioned {
			return nil
		}
		return &scope.Partition
	}
	document := statusDocument{Schema: 1, Job: job, Complete: len(status.Unfinished) == 0, Leases: []statusLease{}, Runs: []statusRun{}}
	for _, h := range status.Holders {
		document.Leases = append(document.Leases, statusLease{
			Partition: partition(h.Scope), Holder: h.Name, RunID: h.RunID,
			AcquiredAt: h.AcquiredAt.UTC(), ExpiresAt: h.ExpiresAt.UTC(), Expired: h.Expired,
		})
	}
	for _, run := range status.Runs {
		described := statusRun{
			Partition: partition(run.Scope), RunID: run.RunID, Current: run.Current,
			StartedAt: run.StartedAt.UTC(), FinishedAt: run.FinishedAt.UTC(),
			Nodes: run.Input.Nodes, Hyperedges: run.Input.Hyperedges, Pins: run.Input.Pins,
			Communities: run.Communities, BestValue: run.BestValue, CutShort: run.CutShort, Score: core.Value,
		}
		if run.Score == core.Surprise {
			described.Score, described.Significant, described.BestSurprise = core.Surprise, &run.Significant, &run.BestSurprise
		}
		document.Runs = append(document.Runs, described)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}
