// Package config turns flags, environment variables and a config file into
// validated Settings.
//
// A setting has one name, which is its flag, its key in a config file and,
// in upper case after DENSEJOB_, its variable. Flags win over variables,
// variables over the file, and the file over defaults. The origin of a setting
// is the flag, variable or line that gave it; every error names it.
//
// The package reads the config file and files of credentials, and writes nothing.
package config

import (
	"fmt"
	"time"

	"densejob/core"
)

// Group is a set of related settings. A command names the groups that it uses,
// and gets their flags.
type Group uint

// The groups of settings.
const (
	General    Group = 1 << iota // the config file, logging and the timeout
	File                         // a file as the input
	Graph                        // labels, types and properties in the database
	Selection                    // filters, a query, node weights and partitions
	Rules                        // what to do with unusual input
	searching                    // what to look for, and how hard
	Job                          // the name that keeps results apart, and its lease
	publishing                   // what a run writes to the database
	Output                       // the format of standard output
	reporting                    // the HTML report and metrics
	Connection                   // the server and the credentials

	// Run is every group: the settings of `densejob run`.
	Run = Connection<<1 - 1
)

// Settings holds the value of every setting. The help texts in table.go
// describe each field.
type Settings struct {
	ConfigFile string
	LogLevel   string
	Timeout    time.Duration

	Input     string
	Format    string
	Columns   []string
	Separator string
	Decimal   string

	// Each singular holds the first item of its plural.
	NodeLabel       string
	NodeLabels      []string
	NodeKey         string
	NodeKeys        []string
	Relationships   []string
	HyperedgeLabel  string
	HyperedgeLabels []string
	Weight          string

	Where       string
	NodeWhere   string
	Query       string
	Each        string
	Params      map[string]string
	NodeWeight  string
	PartitionBy string
	Shard       Shard

	Duplicates       string
	DefaultWeight    *float64 // nil if a missing weight is an error
	InvalidWeights   string
	MaxHyperedgeSize int
	AllowEmpty       bool
	MaxMemory        int64 // bytes

	// Search lacks the nodes to contain and exclude, which are keys until the input is read.
	Search      core.Options
	All         bool
	Contains    []string
	Exclude     []string
	ExcludeFile string

	// Learn ranks by risk. Known is a Cypher condition, and KnownFile a list of keys.
	Learn     bool
	Known     string
	KnownFile string
	Suspects  int

	Job           string
	Lease         time.Duration
	Label         string
	WriteProperty string
	KeepRuns      int
	Publish       string
	MaxDrop       *float64 // nil if any drop is published
	DryRun        bool

	Output            string
	Report            string
	DisplayProperty   string // the first of DisplayProperties
	DisplayProperties []string
	TimeProperty      string
	HyperedgeNames    []string
	MetricsFile       string
	Pushgateway       Secret // a URL, which may hold a password

	URI             string // without a user name or password
	Username        string
	Password        Secret
	PasswordFile    string
	Token           Secret
	TokenFile       string
	CredentialsFile string
	CAFile          string
	Database        string
	WaitForServer   time.Duration

	// Warnings names the values that were given and are not used.
	Warnings []string

	values map[string]value
}

// Shard is share number Index, counted from 0, of Count shares of the partitions.
type Shard struct{ Index, Count int }

// String returns the shard as I/N.
func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Secret is text that must appear in no output. It prints as a placeholder;
// convert it to a string to use it.
type Secret string

const hidden = "[hidden]"

// String returns a placeholder.
func (Secret) String() string { return hidden }

// GoString returns a placeholder.
func (Secret) GoString() string { return hidden }

// MarshalText returns a placeholder.
func (Secret) MarshalText() ([]byte, error) { return []byte(hidden), nil }

// GoString hides the secrets, which Settings also holds as they were written.
func (s Settings) GoString() string { return s.String() }

// String returns the settings of Record, and so no secret.
func (s Settings) String() string { return fmt.Sprint(s.Record()) }

// Given reports whether the user gave the named setting.
func (s *Settings) Given(name string) bool { return s.values[name].layer > byDefault }

// Origin names the flag, variable or line that gave a setting.
func (s *Settings) Origin(name string) string { return s.values[name].origin }

// Record returns, as text, the settings to store with a result. It holds
// nothing about the connection or the output, and so no secret.
func (s *Settings) Record() map[string]string {
	record := map[string]string{}
	for _, def := range table {
		if v := s.values[def.name]; def.group&(Graph|Selection|Rules|searching|Job|publishing) != 0 && len(v.texts) > 0 {
			record[def.name] = joinList(v.texts, def.list)
		}
	}
	return record
}
