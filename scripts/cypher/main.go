// Command cypher runs one query on the server of scripts/neo4j.sh and prints
// the rows. It stands in for cypher-shell, which the server's jars do not hold.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"

	"densejob/internal/graphdb"
)

func main() {
	if err := run(context.Background(), os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string) error {
	if len(args) != 1 {
		return errors.New("usage: scripts/neo4j.sh cypher QUERY")
	}
	db, err := graphdb.Open(ctx, graphdb.Config{
		URI:      "bolt://127.0.0.1:" + os.Getenv("LOCAL_NEO4J_PORT"),
		Username: "neo4j",
		Password: os.Getenv("LOCAL_NEO4J_PASSWORD"),
	})
	if err != nil {
		return err
	}
	defer db.Close()

	var rows []graphdb.Row
	err = db.Write(ctx, func(tx *graphdb.Tx) (err error) {
		rows, err = tx.All(args[0], nil)
		return err
	})
	if err != nil || len(rows) == 0 {
		return err
	}
	lines := []string{strings.Join(rows[0].Columns(), "\t")}
	for _, row := range rows {
		cells := make([]string, len(row.Columns()))
		for i := range cells {
			quoted := strconv.Quote(row.At(i).String()) // keeps control characters off the terminal
			cells[i] = quoted[1 : len(quoted)-1]
		}
		lines = append(lines, strings.Join(cells, "\t"))
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	if _, err := fmt.Fprintln(table, strings.Join(lines, "\n")); err != nil {
		return err
	}
	return table.Flush()
}
