package store

import (
	"context"
	"time"

	"densejob/database"
	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

// A Membership is a node's place in the result of one run.
type Membership struct {
	RunID      string    `json:"run_id"`
	FinishedAt time.Time `json:"finished_at"`
	// The community's id, rank and size, which are empty and 0 if none held the node.
	ID   string `json:"id,omitempty"`
	Rank int    `json:"rank,omitempty"`
	Size int    `json:"size,omitempty"`
}

// History says, for each kept run of a scope and the latest first, which community held the member with a key.
//
// A run that places every node keeps no copy of a community that did not change. Such a
// community is reported for the earlier runs too, without a rank.
func History(ctx context.Context, db *database.DB, scope Scope, key string) ([]Membership, error) {
	s := stored.Scope(scope)
	rows, err := db.Query(ctx, `MATCH (run:DenseRun) WHERE `+s.Owns("run")+`
		OPTIONAL MATCH (run)<-[:FOUND_BY]-(c:DenseCommunity|DensePastCommunity) WHERE $key IN c.memberKeys
		RETURN run.runId, run.finishedAt, c.id, c.rank, c.size, c.lastChanged
		ORDER BY run.sequence DESC, c.rank`, s.With(graphdb.Params{"key": key}))
	history := []Membership{}
	var later Membership
	var unchangedSince time.Time
	for _, row := range rows {
		m := Membership{row.At(0).String(), row.At(1).Time().UTC(), row.At(2).String(), int(row.At(3).Int()), int(row.At(4).Int())}
		if m.ID != "" {
			later, unchangedSince = m, row.At(5).Time()
		} else if !unchangedSince.IsZero() && !m.FinishedAt.Before(unchangedSince) {
			m.ID, m.Size = later.ID, later.Size
		}
		history = append(history, m)
	}
	return history, err
}
