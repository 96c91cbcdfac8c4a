package graphdb

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"golang.org/x/sync/errgroup"
)

// Params holds a query's parameters, or a map among them. Values may be nil,
// booleans, numbers, strings, times, Params, and slices of those.
type Params = map[string]any

// Tx is an open transaction. It ends with the context of its Read or Write.
type Tx struct {
	ctx context.Context
	db  *DB
	tx  neo4j.ExplicitTransaction

	shortages int
}

// Shortages returns how often this work has run out of the server's memory so
// far. Work that reads in batches should make them smaller each time.
func (t *Tx) Shortages() int { return t.shortages }

// Each runs a query and hands over its rows as they arrive. It stops at visit's
// first error, and the transaction must then be given up. visit must not use tx.
func (t *Tx) Each(query string, params Params, visit func(Row) error) error {
	result, err := t.tx.Run(t.ctx, query, params)
	if err != nil {
		return t.db.explain(err)
	}
	for result.Next(t.ctx) {
		if err := visit(Row{result.Record()}); err != nil {
			return err
		}
	}
	return t.db.explain(result.Err())
}

// Exec runs a query for its effect.
func (t *Tx) Exec(query string, params Params) error {
	return t.Each(query, params, func(Row) error { return nil })
}

// All returns the rows of a query whose result is small.
func (t *Tx) All(query string, params Params) ([]Row, error) {
	var rows []Row
	err := t.Each(query, params, func(row Row) error {
		rows = append(rows, row)
		return nil
	})
	return rows, err
}

// One returns the row of a query that has exactly one.
func (t *Tx) One(query string, params Params) (Row, error) {
	rows, err := t.All(query, params)
	if err != nil {
		return Row{}, err
	}
	if len(rows) != 1 {
		return Row{}, fmt.Errorf("expected one row, got %d, from: %s", len(rows), query)
	}
	return rows[0], nil
}

// Knows reports whether every label and type in a pattern has ever been used in
// the database. The procedures that list names leave out those not in use now.
func (t *Tx) Knows(pattern string) (bool, error) {
	result, err := t.tx.Run(t.ctx, "EXPLAIN MATCH "+pattern+" RETURN 1", nil)
	if err != nil {
		return false, t.db.explain(err)
	}
	summary, err := result.Consume(t.ctx)
	if err != nil {
		return false, t.db.explain(err)
	}
	return !slices.ContainsFunc(summary.Notifications(), func(n neo4j.Notification) bool {
		return strings.HasPrefix(n.Code(), "Neo.ClientNotification.Statement.Unknown")
	}), nil
}

// Fork runs work n times at once: as number 0 in t, and otherwise in read-only
// transactions of their own. The first failure ends them all, and none is retried
// alone. If work in t returns that failure, its Read starts over as usual.
func (t *Tx) Fork(n int, work func(number int, tx *Tx) error) error {
	group, ctx := errgroup.WithContext(t.ctx)
	group.Go(func() error { return work(0, &Tx{ctx: ctx, db: t.db, tx: t.tx}) })
	for number := 1; number < n; number++ {
		group.Go(func() error {
			return t.db.attempt(ctx, neo4j.AccessModeRead, func(tx *Tx) error { return work(number, tx) })
		})
	}
	return group.Wait()
}

// Query is [Tx.All] in a read-only transaction of its own.
func (db *DB) Query(ctx context.Context, query string, params Params) (rows []Row, err error) {
	err = db.Read(ctx, func(tx *Tx) error {
		rows, err = tx.All(query, params)
		return err
	})
	return rows, err
}

// Row is one record of a result.
type Row struct{ record *neo4j.Record }

// Columns returns the names of the row's values, in order.
func (r Row) Columns() []string { return r.record.Keys }

// At returns the value in column i, counted from 0.
func (r Row) At(i int) Value { return Value{r.record.Values[i]} }

// Get returns the value in the named column, or null if there is no such column.
func (r Row) Get(column string) Value {
	value, _ := r.record.Get(column)
	return Value{value}
}
