// Package store keeps a job's results in Neo4j.
//
// A scope is a job, or one partition of it. A scope has at most one result, its
// current communities, and at most one writer, the holder of its lease. A run
// calls [Acquire], then [Lease.Publish], then [Lease.Release]. [Status] and
// [Clean] serve the commands of the same names. docs/library.md has a whole program.
//
// The package changes the user's nodes in three ways only: it adds a relationship to the
// community, a label, and on request a property. It takes back only what it added, and
// creates no index or constraint. docs/graph-schema.md describes the stored format.
//
// The work is divided among three internal packages. Package lease keeps other writers out.
// Package stored reads a state. Package write changes that state into the wanted one.
// This package says what is wanted, by the plan of the review.
package store
