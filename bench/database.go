package main

import (
	"context"
	"encoding/json"
	"errors"
	"runtime/debug"
	"slices"
	"time"

	"densejob/internal/graphdb"
	"densejob/loader"
)

// A shape is one of the server's two data sets, and the baselines' ways to read it.
type shape struct {
	name     string
	source   loader.Neo4jSource
	rowWise  string
	scan     string // the selection that the job reads
	bareScan string // right only if the type occurs between no other labels
}

var (
	relationships = shape{
		name:     "weighted relationships",
		source:   loader.Neo4jSource{NodeLabel: "Account", NodeKey: "id", Relationships: []string{"PAID"}, Weight: "amount"},
		rowWise:  "MATCH (a:Account)-[r:PAID]->(b:Account) RETURN a.id, b.id, r.amount",
		scan:     "MATCH (:Account)-[r:PAID]->(:Account) RETURN sum(r.amount)",
		bareScan: "MATCH ()-[r:PAID]->() RETURN sum(r.amount)",
	}
	hyperedgeNodes = shape{
		name: "pins of hyperedge nodes",
		source: loader.Neo4jSource{
			NodeLabel: "Product", NodeKey: "id", HyperedgeLabel: "Basket", Relationships: []string{"HOLDS"}, Weight: "total",
		},
		rowWise:  "MATCH (h:Basket)-[:HOLDS]->(n:Product) RETURN id(h), n.id, h.total",
		scan:     "MATCH (h:Basket)-[:HOLDS]->(:Product) RETURN sum(h.total)",
		bareScan: "MATCH (h)-[:HOLDS]->() RETURN sum(h.total)",
	}
)

func (s shape) flags() []string {
	flags := []string{
		"--node-label", s.source.NodeLabel, "--node-key", s.source.NodeKey,
		"--relationship", s.source.Relationships[0], "--weight", s.source.Weight,
	}
	if s.source.HyperedgeLabel != "" {
		flags = append(flags, "--hyperedge-label", s.source.HyperedgeLabel)
	}
	return flags
}

// load times the way to a finished index. The baselines only receive their rows and drop them.
func (b *bench) load(ctx context.Context) error {
	server, err := b.server(ctx)
	if err != nil {
		return err
	}
	for _, s := range []shape{relationships, hyperedgeNodes} {
		bareScan, bareErr := server.timeQuery(ctx, s.bareScan)
		scan, scanErr := server.timeQuery(ctx, s.scan)
		ours, err := fastest(func() error {
			_, err := loader.Neo4j(ctx, server.db, s.source, loader.Rules{})
			return err
		})
		if err := errors.Join(bareErr, scanErr, err); err != nil {
			return err
		}
		work := "Load " + short(b.size) + " " + s.name
		b.add(timeRow(work, ours, "the server's scan that sums the weights", scan))
		b.add(timeRow(work, ours, "that scan without testing labels", bareScan))

		gcPercent := debug.SetGCPercent(100) // the job's setting would slow a baseline that makes this much garbage
		rowWise, err := server.timeQuery(ctx, s.rowWise)
		debug.SetGCPercent(gcPercent)
		if err != nil {
			return err
		}
		b.add(timeRow(work, ours, "one row per relationship", rowWise))
	}
	return nil
}

func (s *server) timeQuery(ctx context.Context, query string) (time.Duration, error) {
	return fastest(func() error {
		return s.db.Read(ctx, func(tx *graphdb.Tx) error { return tx.Exec(query, nil) })
	})
}

func (b *bench) estimate(v variant) func(context.Context) error {
	return func(ctx context.Context) error {
		server, err := b.server(ctx)
		if err != nil {
			return err
		}
		for _, s := range []shape{relationships, hyperedgeNodes} {
			printed, err := output(ctx, server.clientEnv(), b.binary, slices.Concat([]string{"estimate"}, searchFlags, v, s.flags())...)
			if err != nil {
				return err
			}
			var estimate struct {
				PeakBytes int64 `json:"peak_bytes"`
			}
			if err := json.Unmarshal(printed.stdout, &estimate); err != nil {
				return err
			}
			run, err := b.densejob(ctx, server.clientEnv(), nil, v.with(s.flags()...).with("--dry-run"))
			if err != nil {
				return err
			}
			b.add(memoryRow("`densejob estimate` of "+short(b.size)+" "+s.name+v.String(), estimate.PeakBytes, "measured peak", run.peak))
		}
		return nil
	}
}
