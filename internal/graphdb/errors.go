package graphdb

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"densejob/internal/fault"
)

// ErrUnknownCommit means that a write was sent for commit and may or may not
// have landed. The caller must look before it writes again.
var ErrUnknownCommit = errors.New("the commit was not confirmed")

const tokenExpired = "Neo.ClientError.Security.TokenExpired" //nolint:gosec // a status code

// failure is an error of the server or of the way to it.
type failure struct {
	message   string
	code      string // the server's status code; empty if it gave no answer
	transient bool
}

func (f *failure) Error() string { return f.message }

// Code returns the status code with which the server refused, such as
// Neo.ClientError.Statement.SyntaxError, or "" if err is of another sort.
func Code(err error) string {
	if f, ok := errors.AsType[*failure](err); ok {
		return f.code
	}
	return ""
}

func transient(err error) bool {
	f, ok := errors.AsType[*failure](err)
	return ok && f.transient
}

// OutOfMemory reports whether the server refused for want of memory.
func OutOfMemory(err error) bool {
	code := Code(err)
	return strings.HasSuffix(code, "OutOfMemoryError") || strings.HasSuffix(code, ".TransactionMemoryLimit")
}

var memorySetting = regexp.MustCompile(`db(ms)?\.memory\.transaction\.[a-z.]*max`)

// giveUpOnMemory names the limit that was reached. The limit on one transaction
// will be reached again, while the others also depend on what else is running.
func giveUpOnMemory(err error, mode neo4j.AccessMode) error {
	setting := cmp.Or(memorySetting.FindString(err.Error()), "server.memory.heap.max_size")
	if mode == neo4j.AccessModeWrite {
		err = fmt.Errorf("%w; raise %s on the server", err, setting)
	} else {
		err = fmt.Errorf("%w; gave up after %d tries; raise %s on the server, or run a --query with --each", err, mostShortages, setting)
	}
	if setting == "db.memory.transaction.max" {
		return fault.Mark(fault.ErrTooLarge, err)
	}
	return err
}

// rolledBack reports whether a failed commit surely left nothing behind. A
// server that is going down or losing its cluster cannot promise that.
func rolledBack(err error) bool {
	code := Code(err)
	return strings.HasPrefix(code, "Neo.ClientError.") || code == "Neo.TransientError.Transaction.DeadlockDetected" ||
		code == "Neo.TransientError.General.MemoryPoolOutOfMemoryError" // raised while the commit is prepared
}

// explain turns an error of the driver into a failure with a kind and a remedy.
func (db *DB) explain(err error) error {
	if err == nil {
		return nil
	}
	if refusal, ok := errors.AsType[*neo4j.Neo4jError](err); ok {
		return db.explainRefusal(refusal)
	}
	if neo4j.IsUsageError(err) {
		return fmt.Errorf("the Neo4j driver refused: %w", err)
	}
	// The driver's network errors have many types and do not unwrap.
	cause := strings.TrimPrefix(err.Error(), "ConnectivityError: ")
	if strings.Contains(cause, "x509: ") {
		return fault.Mark(fault.ErrUnreachable, &failure{message: fmt.Sprintf(
			"the certificate of Neo4j at %s is not trusted: %s; check the host name, or set the CA file", db.address, cause)})
	}
	return fault.Mark(fault.ErrUnreachable, &failure{transient: true, message: fmt.Sprintf(
		"cannot reach Neo4j at %s: %s; check that it runs, and the URI's host, port and scheme", db.address, cause)})
}

func (db *DB) explainRefusal(refusal *neo4j.Neo4jError) error {
	f := &failure{
		transient: refusal.IsRetriable(),
		code:      refusal.Code,
		message:   fmt.Sprintf("Neo4j answered: %s (%s)", strings.TrimSpace(refusal.Msg), refusal.Code),
	}
	switch {
	case refusal.IsAuthenticationFailed(), refusal.Code == tokenExpired:
		// The server's own text may quote the token.
		f.message = fmt.Sprintf("authentication failed at %s: %s", db.address, db.config.authRemedy())
		return fault.Mark(fault.ErrAuth, f)
	case refusal.HasSecurityCode():
		return fault.Mark(fault.ErrAuth, f)
	case refusal.Title() == "DatabaseNotFound":
		f.message = fmt.Sprintf("Neo4j at %s has no database %q; check NEO4J_DATABASE", db.address, db.config.Database)
		return fault.Mark(fault.ErrSettings, f)
	case strings.HasPrefix(refusal.Title(), "TransactionTimedOut"):
		f.message = fmt.Sprintf("Neo4j ended a transaction that ran too long (%s); raise --timeout, "+
			"or db.transaction.timeout if the server does not let clients override it", refusal.Code)
		return f
	case strings.Contains(refusal.Title(), "ReadOnly") && (!refusal.IsRetriableCluster() || db.isDirect()):
		f.transient = false
		f.message = fmt.Sprintf("the database at %s is read-only (%s); use one that takes writes, or give --dry-run", db.address, refusal.Code)
		return fault.Mark(fault.ErrSettings, f)
	case refusal.Title() == "NotALeader" && db.isDirect():
		f.message += "; bolt:// can write only to a cluster's leader, so use a neo4j:// URI"
		return fault.Mark(fault.ErrUnreachable, f)
	case refusal.Title() == "DatabaseUnavailable", refusal.IsRetriableCluster():
		return fault.Mark(fault.ErrUnreachable, f)
	default:
		return f
	}
}

// isDirect reports whether the driver talks to one address, and routes nothing.
func (db *DB) isDirect() bool { return strings.HasPrefix(db.address, "bolt") }

func (c Config) authRemedy() string {
	refused := fmt.Sprintf("the server refused the password of user %q from %s", c.Username, cmp.Or(c.PasswordFrom, "the settings"))
	switch {
	case c.BearerToken != "":
		return "the server refused the bearer token; check that it is current and that the server takes tokens"
	case strings.HasPrefix(c.Password, c.Username+"/"):
		return refused + "; it has the form user/password of the server's NEO4J_AUTH, but must be the password alone"
	case strings.Trim(c.Password, `"' `) != c.Password:
		return refused + "; check that no quotes or spaces around it have become part of it"
	case c.Password != "":
		return refused + "; check it, and the user's name"
	default:
		return "the server wants credentials; set NEO4J_USERNAME and NEO4J_PASSWORD"
	}
}
