package graphdb

import (
	"context"
	"fmt"
	"reflect"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"golang.org/x/sync/errgroup"

	"densejob/internal/fault"
)

// Params holds a query's parameters, or a map among them. Values may be nil,
// booleans, numbers, strings, times, Params, and slices of those.
type Params = map[string]any

// A Tuple is a list of such values. It takes less room on the wire than Params.
type Tuple = []any

// IsNull reports whether a value of Params reaches the server as null.
func IsNull(value any) bool {
	v := reflect.ValueOf(value)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}

// Tx is an open transaction. It ends with the context of its Read or Write.
type Tx struct {
	ctx context.Context
	db  *DB
	tx  neo4j.ExplicitTransaction
	id  string // in its metadata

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

// Column returns the first column of a query's rows as text.
func (t *Tx) Column(query string, params Params) ([]string, error) {
	values := []string{}
	err := t.Each(query, params, func(row Row) error {
		values = append(values, row.At(0).String())
		return nil
	})
	return values, err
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

// Fork runs work at once in t and in up to n-1 read-only transactions of their own.
// One that a cluster routes to another server than t's does no work, since an id
// may mean another node there. The first failure ends them all, and none is retried
// alone. If work in t returns that failure, its Read starts over as usual.
func (t *Tx) Fork(n int, work func(*Tx) error) error {
	if n < 2 {
		return work(t)
	}
	group, ctx := errgroup.WithContext(t.ctx)
	group.Go(func() error { return work(&Tx{ctx: ctx, db: t.db, tx: t.tx, id: t.id}) })
	for range n - 1 {
		group.Go(func() error {
			return t.db.attempt(ctx, neo4j.AccessModeRead, func(tx *Tx) error {
				if same, err := tx.sharesServer(t); !same {
					return err
				}
				return work(tx)
			})
		})
	}
	return group.Wait()
}

// mostStrays is how many transactions Beside lets a cluster route to other servers.
const mostStrays = 16

// Beside runs work in a further read-only transaction, for requests that must be
// made while t streams a result. It is on t's server, since an id may mean another node
// elsewhere. A failure is retried only together with t.
func (t *Tx) Beside(work func(*Tx) error) error {
	// The driver chooses the server with the fewest connections in use, so a stray stays open.
	var try func(strays int) error
	try = func(strays int) error {
		if strays == mostStrays {
			return fault.Mark(fault.ErrUnreachable, &failure{transient: true, message: "the cluster routes no second transaction " +
				"to the server on which the load began; give --each with the --query, or the leader's own address as a bolt:// URI"})
		}
		return t.db.attempt(t.ctx, neo4j.AccessModeRead, func(tx *Tx) error {
			if same, err := tx.sharesServer(t); err != nil {
				return err
			} else if !same {
				return try(strays + 1)
			}
			return work(tx)
		})
	}
	return try(0)
}

// sharesServer reports whether t runs on the same server as another open transaction. Their
// addresses cannot tell, since a load balancer gives all servers one. But a server lists
// only its own transactions, and a user needs no privilege to see theirs.
func (t *Tx) sharesServer(other *Tx) (bool, error) {
	rows, err := t.All(`SHOW TRANSACTIONS YIELD metaData WHERE metaData.transaction = $id RETURN 1`, Params{"id": other.id})
	return len(rows) > 0, err
}

// summarize runs a query for what the server says about it.
func (t *Tx) summarize(query string, params Params) (columns []string, summary neo4j.ResultSummary, err error) {
	result, err := t.tx.Run(t.ctx, query, params)
	if err == nil {
		columns, err = result.Keys()
	}
	if err == nil {
		summary, err = result.Consume(t.ctx)
	}
	return columns, summary, t.db.explain(err)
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
