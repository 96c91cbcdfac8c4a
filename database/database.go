// Package database opens the Neo4j database that package loader reads from and
// package store writes to, and names what those two pass between them.
package database

import (
	"context"
	"time"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// Config says which database to use, and as whom.
type Config struct {
	URI         string // such as neo4j://host:7687, or neo4j+s://host for TLS
	Username    string
	Password    string // without this and BearerToken, no credentials are sent
	BearerToken string // used in place of Username and Password
	Database    string // empty for the user's home database
	CAFile      string // PEM certificates to trust in place of the system's

	// RetryFor is how long one transaction waits, in all, for failures such as a
	// lost connection to pass. Zero means a minute.
	RetryFor time.Duration
}

// DB is a pool of connections to one database, safe for concurrent use. Pass it
// to the functions of loader and store, and call its Close method at the end.
// Its other methods serve those packages.
type DB = graphdb.DB

// NodeRef is what it takes to find a node again in a later transaction. A graph
// that loader has read gives one for each node, and store takes one for each
// member. Its field Key is the text that names the node.
type NodeRef = graphdb.NodeRef

// The kinds of failure that this package, loader and store share. Test for them
// with [errors.Is].
var (
	// ErrSettings means that an argument is wrong, or names something that the database lacks.
	ErrSettings = fault.ErrSettings
	// ErrData means that the data cannot be used as it is.
	ErrData = fault.ErrData
	// ErrUnreachable means that the server did not answer, or that its certificate is not trusted.
	ErrUnreachable = fault.ErrUnreachable
	// ErrAuth means that the server refused the credentials, or that a privilege is missing.
	ErrAuth = fault.ErrAuth
)

// Open connects, and proves that the credentials and the database name work.
func Open(ctx context.Context, cfg Config) (*DB, error) {
	return graphdb.Open(ctx, graphdb.Config{
		URI: cfg.URI, Username: cfg.Username, Password: cfg.Password, BearerToken: cfg.BearerToken,
		Database: cfg.Database, CAFile: cfg.CAFile, RetryFor: cfg.RetryFor,
	})
}
