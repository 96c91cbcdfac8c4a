package main

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// fewPartitions is the baseline's number of partitions at scale 1.
const fewPartitions = 200

// createTenants gives each of a range of tenants a ring of 20 users with chords.
const createTenants = `UNWIND range(%d, %d) AS tenant
	CALL (tenant) {
		UNWIND range(0, 19) AS i CREATE (n:User {id: 20 * tenant + i, tenant: tenant}) WITH collect(n) AS users
		UNWIND range(0, 19) AS i UNWIND [1, 2, 5] AS step WITH users[i] AS a, users[(i + step) %% 20] AS b
		CREATE (a)-[:CALLED {minutes: 1 + (a.id * b.id) %% 7}]->(b)
	}`

var tenantFlags = variant{
	"--job=tenants", "--node-label=User", "--node-key=id", "--relationship=CALLED", "--weight=minutes",
	"--partition-by=tenant", "--k=5", "--top=2", "--effort=fast",
}

// partitions keeps the search short, so that what a partition costs in the database shows.
func (b *bench) partitions(ctx context.Context) error {
	server, err := b.server(ctx)
	if err != nil {
		return err
	}
	err = server.exec(ctx, "CREATE INDEX IF NOT EXISTS FOR (n:User) ON n.tenant",
		"CREATE CONSTRAINT IF NOT EXISTS FOR (n:User) REQUIRE n.id IS UNIQUE", "CALL db.awaitIndexes()")
	if err != nil {
		return err
	}
	few := max(2, fewPartitions*b.size/fullSize)
	// A cold server would slow only the baseline, so that takes the better of two turns.
	cold, coldErr := b.publishTenants(ctx, server, few)
	warm, warmErr := b.publishTenants(ctx, server, few)
	many, err := b.publishTenants(ctx, server, 10*few)
	if err := errors.Join(coldErr, warmErr, err); err != nil {
		return err
	}
	b.add(timeRow(fmt.Sprintf("Publish %d small partitions, and again", 10*few), many, fmt.Sprint(few, " partitions"), min(cold, warm)))
	return nil
}

// publishTenants returns the time of two runs, since only the second meets every
// partition's result. It leaves no data behind, nor relies on an earlier call having left none.
func (b *bench) publishTenants(ctx context.Context, s *server, count int) (took time.Duration, err error) {
	remove := func() error {
		return s.exec(ctx, "MATCH (n:DenseCommunity|DensePastCommunity|DenseRun|DenseResult|DenseLease {job: 'tenants'}) DETACH DELETE n",
			"MATCH (n:User) DETACH DELETE n")
	}
	defer func() { err = errors.Join(err, remove()) }()
	if err := errors.Join(remove(), s.exec(ctx, fmt.Sprintf(createTenants, 1, count))); err != nil {
		return 0, err
	}
	for range 2 {
		run, err := b.densejob(ctx, s.clientEnv(), nil, tenantFlags)
		if err != nil {
			return 0, err
		}
		if len(run.Partitions) != count {
			return 0, fmt.Errorf("the run solved %d partitions of %d", len(run.Partitions), count)
		}
		took += run.wall
	}
	return took, nil
}
