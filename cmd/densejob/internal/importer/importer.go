// Package importer copies a graph file into Neo4j.
//
// The whole file is read and checked before anything is written. Each row that
// the input rules keep becomes a relationship, or each hyperedge a node, so a run
// on the database merges duplicates as a run on the file would. Every write is a
// MERGE: an import that is repeated adds nothing, and one that was interrupted is
// completed by repeating it. Nothing is ever deleted.
package importer

import (
	"cmp"
	"context"
	"fmt"

	"densejob/internal/files/graphfile"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
)

// Import is a file that has been read and is ready to be written.
type Import struct {
	// Names has its defaults filled in.
	Names Names
	// Skipped counts the records that the input rules left out, by reason.
	Skipped map[string]int
	// Warnings says what the file's owner should know about how it was read.
	Warnings []string

	records
}

// Counts measures what a file holds, or a database under an import's names.
type Counts struct{ Nodes, Hyperedges, Relationships int64 }

// Read reads and checks a file, without a database.
func Read(ctx context.Context, src graphfile.Source, rules ingest.Rules, names Names) (*Import, error) {
	if err := cmp.Or(names.checkLabelCount(src.Format == graphfile.Bipartite), names.withDefaults(graphfile.Contents{}).check()); err != nil {
		return nil, err
	}
	im := &Import{}
	c := ingest.New(rules)
	c.Observe = im.add
	contents, err := graphfile.Read(ctx, src, c, rules.Progress)
	if err != nil {
		return nil, err
	}
	g, err := c.Finish(ctx)
	if err == nil {
		err = im.setKeys(g, contents)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", src.Name(), err)
	}
	im.Names, im.Skipped, im.Warnings = names.withDefaults(contents), g.Skipped, g.Warnings
	return im, im.Names.check()
}

// Counts returns what the file amounts to in a database.
func (im *Import) Counts() Counts {
	if im.Names.HyperedgeLabel == "" {
		return Counts{Nodes: int64(im.graph.Index.Nodes()), Relationships: int64(len(im.ends))}
	}
	return Counts{int64(im.graph.Index.Nodes()), int64(len(im.ends)), int64(len(im.members))}
}

// Write writes the file in batches, and returns what the database held under the
// import's names before and after. It tells progress the elements written.
func (im *Import) Write(ctx context.Context, db *graphdb.DB, progress func(done, total int64)) (before, after Counts, err error) {
	w := newWriter(im, db, progress)
	if err := w.prepare(ctx); err != nil {
		return before, after, fmt.Errorf("%w; no data was written", err)
	}
	if before, err = w.count(ctx); err != nil {
		return before, after, fmt.Errorf("%w; no data was written", err)
	}
	if err := w.write(ctx); err != nil {
		return before, after, fmt.Errorf("%w; part of the file may be written, and the same import completes it", err)
	}
	after, err = w.count(ctx)
	return before, after, err
}
