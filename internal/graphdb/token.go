package graphdb

import (
	"context"
	"strings"
	"sync"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"densejob/internal/files/textfile"
)

const maxTokenFileSize = 1 << 20

// A tokenFile hands the driver a bearer token, and reads it again from its file
// when the server refuses it. Whatever issues the tokens replaces the file.
type tokenFile struct {
	path string

	mu    sync.Mutex
	token string
	stale bool // the server has refused the token
}

// GetAuthToken is called whenever a transaction takes a connection.
func (f *tokenFile) GetAuthToken(context.Context) (neo4j.AuthToken, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.stale {
		f.read()
	}
	return neo4j.BearerAuth(f.token), nil
}

// HandleSecurityException reports whether another try may succeed: the file holds
// a new token, or the token has expired and its successor may be late.
func (f *tokenFile) HandleSecurityException(_ context.Context, sent neo4j.AuthToken, refusal *neo4j.Neo4jError) (bool, error) {
	expired := refusal.Code == tokenExpired
	if !expired && !refusal.IsAuthenticationFailed() {
		return false, nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if sent.Tokens["credentials"] == f.token {
		f.stale = true
		f.read()
	}
	return expired || !f.stale, nil
}

// read keeps the old token while the file is missing or empty, as it may be for
// a moment while it is replaced.
func (f *tokenFile) read() {
	content, err := textfile.ReadFile(f.path, maxTokenFileSize)
	if token := strings.TrimRight(string(content), "\n"); err == nil && token != "" && token != f.token {
		f.token, f.stale = token, false
	}
}
