// Package store keeps a job's results in Neo4j.
//
// A scope is a job, or one partition of it. A scope has at most one result, its
// current communities, and at most one writer, the holder of its lease. A run
// calls [Acquire], then [Lease.Publish], then [Lease.Release]. [Status] and
// [Clean] serve the commands of the same names. docs/library.md has a whole program.
//
// An element id holds for one transaction only. One that was stored, or read
// earlier, is a hint: its node is checked before it is locked or changed.
//
// The package changes the user's nodes in two ways only: it adds a label, and a
// relationship to the community. It takes back only what it added, and creates
// no index or constraint. docs/graph-schema.md describes the stored format.
package store
