package config

import (
	"math"
	"slices"
	"time"

	"densejob/core"
)

// A setting is one row of the table, and its only definition.
type setting struct {
	group    Group
	name     string
	fallback string // the default, as a user would write it
	kind
	help string // a word in backquotes names the value
}

// secretFiles maps each setting that is never a flag to the one that reads it from a file.
var secretFiles = map[string]string{"password": "password-file", "token": "token-file"}

// neo4jVariables maps settings to the variables that other Neo4j tools read too.
// An Aura credentials file uses the same names.
var neo4jVariables = map[string]string{
	"uri":      "NEO4J_URI",
	"username": "NEO4J_USERNAME",
	"password": "NEO4J_PASSWORD",
	"database": "NEO4J_DATABASE",
}

var algorithms = []core.Algorithm{
	core.Best, core.Paper, core.Peeling, core.BatchGreedy, core.Stars, core.RemoveAttachMerge, core.Greedy,
}

var titles = map[Group]string{
	General:    "General",
	File:       "Input from a file",
	Graph:      "The graph in Neo4j",
	Selection:  "The graph in Neo4j",
	Rules:      "Input rules",
	searching:  "Search",
	Job:        "Results in Neo4j",
	publishing: "Results in Neo4j",
	Output:     "Output",
	reporting:  "Output",
	Connection: "Connection (the password comes from NEO4J_PASSWORD or a file)",
}

// ownTitles sets apart, in a help text, the settings that serve only one way to rank.
var ownTitles = map[string][]string{
	"With --score value":    {"reweight", "connectivity", "exact-size", "trim", "algorithm"},
	"With --score surprise": {"significant-only"},
	"Known cases":           {"known", "known-file", "learn", "suspects"},
}

func (def setting) title() string {
	for title, names := range ownTitles {
		if slices.Contains(names, def.name) {
			return title
		}
	}
	return titles[def.group]
}

// table lists the settings in the order of the help text. Its parsers write nowhere useful.
var table = new(Settings).table()

// table returns the settings with parsers that fill s.
func (s *Settings) table() []setting {
	return []setting{
		{Graph, "node-label", "", several(&s.NodeLabel, &s.NodeLabels), "`label` of the nodes to group; may repeat"},
		{Graph, "node-key", "", several(&s.NodeKey, &s.NodeKeys), "`property` that identifies a node, or Label:property; repeat it for a composite key"},
		{Graph, "relationship", "", list(&s.Relationships), "relationship `type`, in either direction; may repeat"},
		{Graph, "hyperedge-label", "", several(&s.HyperedgeLabel, &s.HyperedgeLabels), "`label` of nodes that are hyperedges over their neighbours; may repeat"},
		{Graph, "weight", "", text(&s.Weight), "`property` that holds the weight of a relationship or hyperedge node"},
		{Selection, "where", "", text(&s.Where), "Cypher `condition` on the relationship r or the hyperedge node h, as in r.amount > 100"},
		{Selection, "node-where", "", text(&s.NodeWhere), "Cypher `condition` on the member n, as in NOT n.closed"},
		{Selection, "query", "", text(&s.Query), "read-only `Cypher` with a row per hyperedge, as in RETURN [a, b] AS members, r.amount AS weight; the weight is optional"},
		{Selection, "each", "", text(&s.Each), "run --query for each node n with this `label`, which is much faster"},
		{Selection, "param", "", parameters(&s.Params, &s.Warnings), "`NAME=VALUE` for $NAME in the Cypher, where VALUE is JSON or else text; may repeat"},
		{Selection, "node-weight", "", text(&s.NodeWeight), "`property` that holds a value for each node"},
		{Selection, "partition-by", "", text(&s.PartitionBy), "solve and publish each value of this node `property` on its own"},
		{Selection, "shard", "0/1", shard(&s.Shard), "take share `I/N` of the partitions, with I from 0 to N-1"},

		{File, "input", "", text(&s.Input), "`file` or folder of parts to read, or - for standard input"},
		{File, "format", "", choice(&s.Format, "edges", "bipartite", "pins", "baskets", "lists", "mtx", "hif", "hmetis"), "`format` of the file, if detection cannot tell"},
		{File, "columns", "", commaList(&s.Columns), "columns `a,b[,weight]` to read, by name or by position from 1"},
		{File, "separator", "", choice(&s.Separator, "comma", "semicolon", "tab", "pipe", "space"), "`mark` between columns, if detection cannot tell"},
		{File, "decimal", "", choice(&s.Decimal, "point", "comma"), "decimal `mark` of the weights, if detection cannot tell"},

		{Rules, "duplicates", "sum", choice(&s.Duplicates, "sum", "max"), "`rule` for the weight of hyperedges with the same members"},
		{Rules, "default-weight", "", optionalNumber(&s.DefaultWeight), "`weight` to use where it is missing, instead of failing"},
		{Rules, "invalid-weights", "error", choice(&s.InvalidWeights, "error", "skip"), "`rule` for a weight that is negative or not a finite number"},
		{Rules, "max-hyperedge-size", "", whole(&s.MaxHyperedgeSize, 2), "drop hyperedges with more than `N` members"},
		{Rules, "allow-empty", "", toggle(&s.AllowEmpty), "publish an empty result if the input has no hyperedge"},
		{Rules, "max-memory", "", size(&s.MaxMemory), "refuse input that needs more than `size`, such as 4GiB (default: the container's limit)"},

		{searching, "all", "", toggle(&s.All), "give every node a community, with coarser levels above"},
		{searching, "k", "20", whole(&s.Search.K, 1), "at most `N` members in a community, or 1000 under --all"},
		{searching, "top", "10", whole(&s.Search.Top, 1), "find up to `N` communities; under --all, show so many"},
		{searching, "score", "value", choice(&s.Search.Score, core.Value, core.Surprise), "`rank` by the weight within k members, or by how far a group exceeds chance"},
		{searching, "significant-only", "", toggle(&s.Search.SignificantOnly), "leave out the communities that chance explains"},
		{searching, "reweight", "", choices(&s.Search.Reweight, core.ByHubs, core.BySize, core.ByPairs), "`change` the weights to discount popular nodes, to favor large hyperedges, or to count each pair in full; may repeat"},
		{searching, "objective", "whole", choice(&s.Search.Objective, core.Objectives()...), "`reward` for a hyperedge"},
		{searching, "power", "2", number(&s.Search.Power, 1, math.Inf(1)), "exponent `p` of the power objective"},
		{searching, "connectivity", "connected", choice(&s.Search.Connectivity, core.Connected, core.Tight, core.Unconnected), "`kind` of connection that a community needs"},
		{searching, "exact-size", "", toggle(&s.Search.ExactSize), "find communities of exactly k members"},
		{searching, "trim", "", toggle(&s.Search.Trim), "cut each community to its densest connected part"},
		{searching, "min-size", "", whole(&s.Search.MinSize, 1), "at least `N` members in a community, with --trim or --score surprise"},
		{searching, "contains", "", list(&s.Contains), "find the best community that holds the node with this `key`; may repeat"},
		{searching, "exclude", "", list(&s.Exclude), "leave out the node with this `key`; may repeat"},
		{searching, "exclude-file", "", text(&s.ExcludeFile), "`file` with the keys of nodes to leave out, one a line"},
		{searching, "max-overlap", "", number(&s.Search.MaxOverlap, 0, 1), "`fraction` of its members that a community may share with another"},
		{searching, "algorithm", "best", choice(&s.Search.Algorithm, algorithms...), "`name` of the algorithm"},
		{searching, "effort", "default", choice(&s.Search.Effort, core.Fast, core.Default, core.Thorough), "`budget` of work"},
		{searching, "seed", "0", seed(&s.Search.Seed), "`number` that fixes the random choices"},
		{searching, "workers", "", whole(&s.Search.Workers, 1), "search with `N` threads (default: the CPUs available)"},
		{searching, "time-limit", "", duration(&s.Search.TimeLimit, 0), "end the search after `duration` with the best answer so far"},

		{searching, "known", "", text(&s.Known), "Cypher `condition` on the member n that marks known cases, as in n.chargebacks > 0"},
		{searching, "known-file", "", text(&s.KnownFile), "`file` with the keys of known cases, one a line"},
		{searching, "learn", "", toggle(&s.Learn), "rank by risk, learned from the known cases and from confirmed and dismissed communities"},
		{searching, "suspects", "20", whole(&s.Suspects, 0), "list the `N` nodes of highest risk"},

		{Job, "job", "default", name(&s.Job), "`name` that keeps this job's results apart from others"},
		{Job, "lease", "60s", duration(&s.Lease, time.Second), "`duration` for which a crashed run keeps others out"},
		{publishing, "label", "DenseMember", name(&s.Label), "`label` for members; {rank} in it gives each community its own"},
		{publishing, "write-property", "", name(&s.WriteProperty), "`property` in which members get their community's id"},
		{publishing, "keep-runs", "10", whole(&s.KeepRuns, 0), "keep `N` earlier runs as history"},
		{publishing, "publish", "atomic", choice(&s.Publish, "atomic", "steps"), "`mode` of writing: one transaction, or many short ones"},
		{publishing, "max-drop", "", optionalNumber(&s.MaxDrop), "publish nothing if the pins or the known cases fell by more than this `fraction`"},
		{publishing, "dry-run", "", toggle(&s.DryRun), "print the result and write nothing to the database"},

		{Output, "output", "table", choice(&s.Output, "table", "json", "csv"), "`format` of standard output"},
		{reporting, "report", "", text(&s.Report), "draw the communities in this HTML `file`"},
		{reporting, "display-property", "", several(&s.DisplayProperty, &s.DisplayProperties), "`property` that names the nodes in the output, or Label:property; may repeat"},
		{reporting, "time-property", "", text(&s.TimeProperty), "`property` that holds the date or time of a relationship or hyperedge node, for the evidence"},
		{reporting, "hyperedge-name", "", list(&s.HyperedgeNames), "`property` that names hyperedge nodes in the evidence, or Label:property, or none or Label:none for no evidence; may repeat (default: the likeliest)"},
		{reporting, "metrics-file", "", text(&s.MetricsFile), "write Prometheus metrics to this `file`"},
		{reporting, "pushgateway", "", webAddress(&s.Pushgateway), "push Prometheus metrics to this `URL`"},

		{Connection, "uri", "neo4j://localhost:7687", serverAddress(&s.URI), "`URI` of the Neo4j server"},
		{Connection, "database", "", text(&s.Database), "`name` of the database (default: the user's home database)"},
		{Connection, "username", "neo4j", text(&s.Username), "`name` of the database user"},
		{Connection, "password", "", text(&s.Password), "the password"},
		{Connection, "password-file", "", text(&s.PasswordFile), "`file` that holds the password"},
		{Connection, "token", "", text(&s.Token), "a bearer token"},
		{Connection, "token-file", "", text(&s.TokenFile), "`file` that holds a bearer token, to use instead of a password"},
		{Connection, "credentials-file", "", text(&s.CredentialsFile), "credentials `file` downloaded from Aura"},
		{Connection, "ca-file", "", text(&s.CAFile), "PEM `file` of the certificate authorities to trust for neo4j+s://"},
		{Connection, "wait-for-server", "2s", duration(&s.WaitForServer, time.Second), "keep trying the first connection for `duration`"},

		{General, "config", "", text(&s.ConfigFile), "YAML, JSON or TOML `file` whose keys are these flags"},
		{General, "timeout", "", duration(&s.Timeout, 0), "give up after `duration`, such as 30m"},
		{General, "log-level", "info", choice(&s.LogLevel, "debug", "info", "warn", "error"), "least `level` to log"},
	}
}

// names returns the names of the settings in groups.
func names(groups Group) []string {
	var found []string
	for _, def := range table {
		if def.group&groups != 0 {
			found = append(found, def.name)
		}
	}
	return found
}

func definition(name string) setting {
	return table[slices.IndexFunc(table, func(def setting) bool { return def.name == name })]
}

func (def setting) byDefault() value {
	return value{texts: nonEmpty(def.fallback), origin: "the default of --" + def.name}
}
