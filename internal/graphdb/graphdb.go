// Package graphdb is the job's one way to Neo4j: it connects, runs and retries
// transactions, sorts errors into the kinds of package fault, and quotes names.
//
// The driver's untyped values stay behind [Params] and [Value]. The package
// knows what the job's own labels are called, but not what they mean.
package graphdb

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"maps"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // a server may name its time zone, and a bare image has no files for those

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/auth"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/config"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/notifications"

	"densejob/internal/fault"
)

const (
	defaultRetryFor = time.Minute
	// The driver has no way to ask for no limit at all.
	defaultTimeout = 7 * 24 * time.Hour
	// A server that was never reached is more often mistyped than restarting.
	openRetryFor   = 2 * time.Second
	connectTimeout = 15 * time.Second
	// hangUpTimeout is how long a rollback or a goodbye may take before the connection is dropped instead.
	hangUpTimeout = 300 * time.Millisecond
)

// Config says which database to use, and as whom.
type Config struct {
	URI         string
	Username    string
	Password    string // without this and BearerToken, no credentials are sent
	BearerToken string // used in place of Username and Password
	TokenFile   string // where BearerToken came from; read again when the server refuses the token
	Database    string // empty for the user's home database
	CAFile      string // PEM certificates to trust in place of the system's

	// PasswordFrom names the setting that gave the password, for an error about it.
	PasswordFrom string
	// WaitFor is how long the first connection is tried. Zero means two seconds.
	WaitFor time.Duration
	// Metadata goes with every transaction, for SHOW TRANSACTIONS and the query log.
	Metadata map[string]string
	// Timeout is how long the server lets one transaction run. It takes the place
	// of the server's db.transaction.timeout. Zero means a week.
	Timeout time.Duration
	// RetryFor is how long one transaction waits, in all, for failures to pass.
	// Time spent working does not count. Zero means a minute.
	RetryFor time.Duration
	// OnRetry, if set, hears of each failure that will be retried.
	OnRetry func(err error, wait time.Duration)
}

// DB is a pool of connections to one database. It is safe for concurrent use,
// and each transaction sees what earlier ones wrote, also in a cluster.
type DB struct {
	config    Config
	address   string
	driver    neo4j.DriverWithContext
	bookmarks neo4j.BookmarkManager
}

// Open connects, and proves that the credentials and the database name work. It
// refuses a server that is too old, and a composite database.
func Open(ctx context.Context, cfg Config) (*DB, error) {
	target, err := parseURI(cfg.URI)
	if err != nil {
		return nil, err
	}
	trust, err := loadCA(cfg.CAFile, target.Scheme)
	if err != nil {
		return nil, err
	}
	driver, err := neo4j.NewDriverWithContext(cfg.URI, cfg.credentials(), func(c *config.Config) {
		c.TlsConfig = trust
		c.UserAgent = "densejob"
		c.ConnectionAcquisitionTimeout = connectTimeout
		c.NotificationsMinSeverity = notifications.WarningLevel
		c.TelemetryDisabled = true
	})
	if err != nil {
		return nil, fault.Mark(fault.ErrSettings, fmt.Errorf("the Neo4j URI is not valid: %w", err))
	}
	if cfg.RetryFor == 0 {
		cfg.RetryFor = defaultRetryFor
	}
	db := &DB{
		config:    cfg,
		address:   target.Scheme + "://" + target.Host,
		driver:    driver,
		bookmarks: neo4j.NewBookmarkManager(neo4j.BookmarkManagerConfig{}),
	}
	probe := *db
	probe.config.RetryFor = cmp.Or(cfg.WaitFor, min(cfg.RetryFor, openRetryFor))
	probe.config.OnRetry = nil
	if err := probe.Read(ctx, (*Tx).checkServer); err != nil {
		db.Close()
		return nil, err
	}
	return db, nil
}

// WithMetadata returns a view of db whose transactions carry one more entry.
//
// The entry is sent as a transaction begins. The procedure tx.setMetaData is no
// substitute: it fails at random while other clients' transactions end.
func (db *DB) WithMetadata(key, value string) *DB {
	view := *db
	view.config.Metadata = map[string]string{}
	maps.Copy(view.config.Metadata, db.config.Metadata)
	view.config.Metadata[key] = value
	return &view
}

// Close drops the connections without waiting for a server that hangs.
func (db *DB) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), hangUpTimeout)
	defer cancel()
	_ = db.driver.Close(ctx) // every transaction has ended, so nothing can be lost
}

func (c Config) credentials() auth.TokenManager {
	switch {
	case c.BearerToken != "" && c.TokenFile != "":
		return &tokenFile{path: c.TokenFile, token: c.BearerToken}
	case c.BearerToken != "":
		return neo4j.BearerAuth(c.BearerToken)
	case c.Password != "":
		return neo4j.BasicAuth(c.Username, c.Password, "")
	default:
		return neo4j.NoAuth()
	}
}

// parseURI never repeats a bad URI in its error, since it may hold a password.
func parseURI(uri string) (*url.URL, error) {
	if strings.Contains(uri, "@") {
		return nil, fault.New(fault.ErrSettings,
			"the Neo4j URI must not hold credentials; set NEO4J_USERNAME and NEO4J_PASSWORD instead")
	}
	schemes := []string{"neo4j", "neo4j+s", "neo4j+ssc", "bolt", "bolt+s", "bolt+ssc"}
	target, err := url.Parse(uri)
	if err != nil || target.Hostname() == "" || !slices.Contains(schemes, target.Scheme) {
		return nil, fault.New(fault.ErrSettings, "the Neo4j URI must look like neo4j://host:7687; the schemes are "+
			strings.Join(schemes, ", "))
	}
	return target, nil
}

func loadCA(path, scheme string) (*tls.Config, error) {
	trust := &tls.Config{MinVersion: tls.VersionTLS12}
	if path == "" {
		return trust, nil
	}
	if !strings.HasSuffix(scheme, "+s") {
		return nil, fault.Mark(fault.ErrSettings, fmt.Errorf(
			"a CA file is set, but %s:// checks no certificate; use neo4j+s:// or bolt+s://", scheme))
	}
	pem, err := os.ReadFile(path)
	if err != nil {
		return nil, fault.Mark(fault.ErrSettings, fmt.Errorf("cannot read the CA file: %w", err))
	}
	trust.RootCAs = x509.NewCertPool()
	if !trust.RootCAs.AppendCertsFromPEM(pem) {
		return nil, fault.Mark(fault.ErrSettings, fmt.Errorf("the CA file %q holds no certificate in PEM form", path))
	}
	return trust, nil
}
