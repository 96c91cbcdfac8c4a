package core

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"densejob/core/internal/model"
	"densejob/core/internal/ranking"
	"densejob/hypergraph"
)

// Algorithm names a way to find a community.
type Algorithm string

// The algorithms. Peeling, BatchGreedy and Greedy ignore connectivity, so they
// need Unconnected.
const (
	Best              Algorithm = "best"                // Paper, then search and proof
	Paper             Algorithm = "paper"               // the paper's combination
	Peeling           Algorithm = "peel"                // Algorithm 1
	BatchGreedy       Algorithm = "batch-greedy"        // Algorithm 2
	Stars             Algorithm = "stars"               // Algorithm 3
	RemoveAttachMerge Algorithm = "remove-attach-merge" // Algorithm 4
	Greedy            Algorithm = "greedy"              // Appendix A's baseline
)

// Objective is the reward of a hyperedge of weight w and size s that has j
// members in the set.
type Objective string

// The objectives.
const (
	Whole Objective = "whole" // w if j = s, else 0
	Pairs Objective = "pairs" // w·j(j−1)/(s(s−1))
	Power Objective = "power" // w·(j/s)^p
)

// Objectives lists the objectives.
func Objectives() (all []Objective) {
	for _, name := range model.RewardNames() {
		all = append(all, Objective(name))
	}
	return all
}

// Connectivity says through what a community must be connected.
type Connectivity string

// The kinds of connectivity.
const (
	Connected   Connectivity = "connected" // members that share any hyperedge
	Tight       Connectivity = "tight"     // hyperedges wholly inside the set
	Unconnected Connectivity = "none"      // no requirement
)

// Effort is a budget of work, not of seconds, for Best.
type Effort string

// The efforts.
const (
	Fast     Effort = "fast"
	Default  Effort = "default"
	Thorough Effort = "thorough"
)

var budgets = map[Effort]ranking.Budget{Fast: ranking.Fast, Default: ranking.Default, Thorough: ranking.Thorough}

// Score says what makes one set a better community than another.
type Score string

// The scores.
const (
	Value    Score = "value"    // the most weight within K nodes, with a bound
	Surprise Score = "surprise" // the furthest above chance; K is only a ceiling
)

// Reweighting names a change to the weights that is made before solving by Value.
type Reweighting string

// The reweightings. Each multiplies the weights by a factor of its own.
const (
	ByHubs Reweighting = "hubs" // discounts what popular nodes share
	BySize Reweighting = "size" // lets a hyperedge's weight grow with its size
	// ByPairs lets each pair inside a hyperedge count the hyperedge's whole weight. The value is
	// then the number of times that two members occur together. It brings the objective Pairs.
	ByPairs Reweighting = "pairs"
)

// All as Options.Top asks for every community. Under Surprise that is cheap.
const All = math.MaxInt32

// Options says what Solve looks for. Only K is required.
type Options struct {
	K   int // the most members that a community may have
	Top int // the most communities; 0 means 1

	Score Score // "" means Value
	// SignificantOnly leaves out the communities that chance explains. It needs Surprise.
	SignificantOnly bool
	// Brief leaves all but Members, Surprise, Algorithm and Exempt to a call of [Describe].
	// That saves time if only a few of very many communities will be read. It needs Surprise.
	Brief bool
	// Unshared counts the hyperedges that were left out for having one member. Under
	// Surprise they are the background of a group that is nearly all the sharing in the data.
	Unshared int
	// Reweight lists changes to the weights. Values and bounds are in the new weights.
	Reweight []Reweighting

	Algorithm    Algorithm    // "" means Best
	Objective    Objective    // "" means Whole
	Power        float64      // the exponent p ≥ 1 of the Power objective; 0 means 2
	Connectivity Connectivity // "" means Connected

	// ExactSize asks for exactly K members.
	ExactSize bool
	// Trim cuts each community to its densest connected part of at least
	// MinSize members before the next one is sought.
	Trim bool
	// MinSize is the fewest members. It needs Trim or Surprise, under which 0
	// means 3, or 2 with Contains.
	MinSize int

	// Contains lists nodes that every community must hold, so there is only one
	// unless MaxOverlap lets them be shared. It needs Best.
	Contains []hypergraph.Node
	// Exclude lists nodes that no community may hold.
	Exclude []hypergraph.Node
	// MaxOverlap, below 1, is the fraction of the smaller of any two
	// communities that they may share. Above 0 it needs Best.
	MaxOverlap float64

	// Starts lists sets from which the search also starts, such as the communities of
	// an earlier run, so that none of them is lost by chance. They may be any sets.
	// Those that rank below Top are followed in Result.Beyond. Starts needs Best.
	Starts [][]hypergraph.Node
	// Exempt, if set, is asked about the ascending members of sets that are found, from
	// one goroutine at a time. A community for which it returns true is listed in its
	// place, even under SignificantOnly, but does not count toward Top. It must not
	// change the members.
	Exempt func(members []hypergraph.Node) bool

	Effort  Effort // "" means Default
	Seed    uint64
	Workers int // 0 means one for each usable CPU; never changes the answer
	// TimeLimit, if positive, ends the solve early with the best answer so far.
	TimeLimit time.Duration
	// Progress, if set, is called with the number of communities found so far.
	Progress func(found int)
}

// ErrOptions marks options that are out of range or contradict each other.
var ErrOptions = errors.New("invalid options")

// withDefaults replaces each zero value by what it stands for.
func (o Options) withDefaults() Options {
	setDefault(&o.Top, 1)
	setDefault(&o.Score, Value)
	setDefault(&o.Algorithm, Best)
	if slices.Contains(o.Reweight, ByPairs) {
		setDefault(&o.Objective, Pairs)
	}
	setDefault(&o.Objective, Whole)
	setDefault(&o.Power, 2)
	setDefault(&o.Connectivity, Connected)
	setDefault(&o.Effort, Default)
	return o
}

func setDefault[T comparable](field *T, value T) {
	var zero T
	if *field == zero {
		*field = value
	}
}

// An OptionError is an ErrOptions that says which options are at fault.
type OptionError struct {
	Options []string // named like the command-line flags, as in "min-size"
	Problem string   // the cause and the remedy
}

func (e *OptionError) Error() string { return ErrOptions.Error() + ": " + e.Problem }

// Unwrap returns ErrOptions.
func (e *OptionError) Unwrap() error { return ErrOptions }

// Validate returns an [*OptionError] for the first option that Solve would refuse
// on any index. Its message uses the names of the command-line flags.
func (o Options) Validate() error {
	o = o.withDefaults()
	ignoresConnectivity := o.Algorithm == Peeling || o.Algorithm == BatchGreedy || o.Algorithm == Greedy
	return cmp.Or(
		oneOf("score", o.Score, Value, Surprise),
		oneOf("algorithm", o.Algorithm, Best, Paper, Peeling, BatchGreedy, Stars, RemoveAttachMerge, Greedy),
		oneOf("objective", o.Objective, Objectives()...),
		oneOf("connectivity", o.Connectivity, Connected, Tight, Unconnected),
		oneOf("effort", o.Effort, Fast, Default, Thorough),
		when(o.K < 1, "k must be at least 1; set it to the most members that a community may have", "k"),
		when(o.Top < 1, "top must be at least 1", "top"),
		when(!(o.Power >= 1) || math.IsInf(o.Power, 1), "power must be a finite number of at least 1", "power"),
		when(o.Workers < 0, "workers must not be negative", "workers"),
		when(o.TimeLimit < 0, "time-limit must not be negative", "time-limit"),
		when(!(o.MaxOverlap >= 0 && o.MaxOverlap < 1), "max-overlap must be at least 0 and below 1", "max-overlap"),
		when(o.MinSize < 0 || o.MinSize > o.K, "min-size must be from 0 to k", "min-size", "k"),
		o.validateScore(),
		when(o.Trim && o.ExactSize, "trim and exact-size contradict each other; drop one", "trim", "exact-size"),
		when(ignoresConnectivity && o.Connectivity != Unconnected,
			"algorithm "+string(o.Algorithm)+" ignores connectivity; set connectivity to none, or choose another algorithm",
			"algorithm", "connectivity"),
		when(o.Algorithm != Best && (len(o.Contains) > 0 || o.MaxOverlap > 0),
			"contains and max-overlap need algorithm best", "contains", "max-overlap", "algorithm"),
		when(o.Algorithm != Best && len(o.Starts) > 0, "starting sets need algorithm best", "algorithm"),
		when(len(distinct(o.Contains)) > o.K, "contains names more than k nodes; raise k", "contains", "k"),
		when(slices.ContainsFunc(o.Contains, func(v hypergraph.Node) bool { return slices.Contains(o.Exclude, v) }),
			"contains and exclude name the same node; drop it from one", "contains", "exclude"),
	)
}

// validateScore refuses the options that mean nothing under the chosen score.
func (o Options) validateScore() error {
	for _, r := range o.Reweight {
		if err := oneOf("reweight", r, ByHubs, BySize, ByPairs); err != nil {
			return err
		}
	}
	if o.Score == Value {
		byPairs := slices.Contains(o.Reweight, ByPairs)
		return cmp.Or(
			when(byPairs && o.Objective != Pairs, "reweight pairs counts pairs, so it needs objective pairs; drop objective", "reweight", "objective"),
			when(byPairs && slices.Contains(o.Reweight, BySize), "reweight pairs and size both set how a hyperedge's size counts; drop one", "reweight"),
			when(o.MinSize > 0 && !o.Trim, "min-size limits trimming; add trim, set score to surprise, or drop min-size", "min-size", "trim"),
			when(o.SignificantOnly, "only score surprise tests significance; set it, or drop significant-only", "significant-only", "score"),
			when(o.Brief, "only score surprise lists communities briefly; set it, or drop Brief", "score"),
		)
	}
	return cmp.Or(
		when(o.K < 2, "a group has at least two members; raise k, or set score to value", "k", "score"),
		when(o.Trim, "score surprise cuts each community to size itself; drop trim", "trim", "score"),
		when(o.ExactSize, "score surprise chooses each community's size; drop exact-size, or use min-size", "exact-size", "score"),
		when(len(o.Reweight) > 0, "score surprise allows for hubs and sizes itself; drop reweight", "reweight", "score"),
		when(o.Algorithm != Best, "algorithm "+string(o.Algorithm)+" seeks value, not surprise; drop algorithm, or set score to value",
			"algorithm", "score"),
		when(o.Connectivity != Connected,
			"score surprise counts a hyperedge for any two members that share it, so it needs connectivity connected; drop connectivity",
			"connectivity", "score"),
	)
}

func when(wrong bool, problem string, options ...string) error {
	if wrong {
		return &OptionError{options, problem}
	}
	return nil
}

func oneOf[T ~string](name string, value T, allowed ...T) error {
	names := make([]string, len(allowed))
	for i, a := range allowed {
		names[i] = string(a)
	}
	return when(!slices.Contains(allowed, value),
		fmt.Sprintf("%s is %q; choose one of %s", name, value, strings.Join(names, ", ")), name)
}

// constraints returns what valid options demand of every community, but for Exclude.
func (o Options) constraints() model.Constraints {
	linkings := map[Connectivity]model.Linking{Connected: model.Connected, Tight: model.Tight, Unconnected: model.Unconnected}
	return model.Constraints{
		K: o.K, MinSize: o.MinSize, ExactSize: o.ExactSize, Linking: linkings[o.Connectivity],
		Required: distinct(o.Contains), MaxOverlap: o.MaxOverlap,
	}
}

// problem states what valid options ask of an index.
func (o Options) problem(h *hypergraph.Index) *model.Problem {
	p := &model.Problem{H: h, Reward: model.NewReward(string(o.Objective), o.Power), Constraints: o.constraints()}
	p.K = min(p.K, h.Nodes())
	p.Withdraw(o.Exclude)
	return p
}

func distinct(nodes []hypergraph.Node) []hypergraph.Node {
	return slices.Compact(slices.Sorted(slices.Values(nodes)))
}
