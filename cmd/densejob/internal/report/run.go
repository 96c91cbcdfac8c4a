// Package report describes the outcome of a run and writes it as a table,
// JSON, CSV or an HTML page.
//
// The JSON form of Run is a contract: fields may be added, but a change to an
// existing one needs a new Schema. Keys and names come from a user's data, and
// every writer keeps them from being taken for commands, formulas or markup.
package report

import (
	"cmp"
	"fmt"
	"io"
	"time"

	"densejob/core"
	"densejob/finding"
)

// Schema is the version of the JSON document.
const Schema = 1

// Run is the outcome of one run of a job.
type Run struct {
	Job   string `json:"job"`
	RunID string `json:"run_id"`
	Scoring
	Outcome
	// Partitions is filled by AddPartition.
	Partitions  []Partition       `json:"partitions,omitempty"`
	Communities []finding.Finding `json:"communities"`
	Suspects    []finding.Suspect `json:"suspects,omitzero"` // nil unless the run learns

	// Question and Date, the time at which the run started, are shown on the HTML page only.
	Question Question  `json:"-"`
	Date     time.Time `json:"-"`
}

// Scoring says how the communities were chosen and ranked.
type Scoring struct {
	Score core.Score `json:"score"`
	// Reweight lists the changes to the weights that values and bounds are in.
	Reweight  []core.Reweighting `json:"reweight,omitempty"`
	Objective core.Objective     `json:"-"`
	// SignificantOnly says that the communities which chance explains were left out.
	SignificantOnly bool `json:"-"`
	// All says that every node has a community. The JSON and the CSV then have all the
	// communities, while the table and the page show those up to the rank Top.
	All bool `json:"-"`
	Top int  `json:"-"`
}

// Outcome is what is known about solving one input, apart from its
// communities.
type Outcome struct {
	Input   Input   `json:"input"`
	Seconds Seconds `json:"seconds"`
	// CutShort says that the time limit ended the search.
	CutShort bool `json:"cut_short"`
	// PaperRatio says that the paper's approximation ratio holds for the run.
	PaperRatio bool `json:"paper_ratio_applies"`
	// More says that further groups wait beyond --top.
	More bool `json:"more"`
	// Ended holds the ids of the last run's communities that nothing continues. It is
	// nil in a run on a file, which has no last run.
	Ended []string `json:"ended,omitzero"`
	// Dismissed counts the groups that were found and left out because analysts dismissed them.
	Dismissed int `json:"dismissed,omitempty"`
	// Merged counts the last run's communities that lost their id by going into another.
	Merged int `json:"merged,omitempty"`
	// Vanished counts the members that were deleted after the load, and so left out.
	Vanished int `json:"vanished,omitempty"`
	// Known is nil unless the run learns.
	Known *finding.Learning `json:"known,omitempty"`
	// Levels and Parents are nil unless every node has a community. The finest level is the first.
	Levels  []Level          `json:"levels,omitzero"`
	Parents []finding.Parent `json:"parents,omitzero"`
}

// Level describes one division of all nodes into communities.
type Level struct {
	Communities int     `json:"communities"`
	Modularity  float64 `json:"modularity"`
}

// Question is what a run was asked.
type Question struct {
	Source string // in words, such as a file's name; never a secret
	Sought string // the constraints under which the bounds hold, in words
}

// Input counts what was read.
type Input struct {
	Nodes      int            `json:"nodes"`
	Hyperedges int            `json:"hyperedges"`
	Pins       int            `json:"pins"`
	Rank       int            `json:"rank"`
	Merged     int            `json:"merged"`
	Skipped    map[string]int `json:"skipped"` // records, by reason
}

// Seconds holds the wall time of each phase.
type Seconds struct {
	Load  float64 `json:"load"`
	Solve float64 `json:"solve"`
	Write float64 `json:"write"`
}

// Partition is the part of a run that concerns one value of the partition
// property.
type Partition struct {
	Name string `json:"name"`
	Outcome
}

// AddPartition adds the outcome and communities of one partition to a run,
// whose own counts and times become the totals.
func (r *Run) AddPartition(name string, outcome Outcome, communities []finding.Finding, suspects ...finding.Suspect) {
	r.PaperRatio = outcome.PaperRatio && (r.PaperRatio || len(r.Partitions) == 0)
	r.CutShort = r.CutShort || outcome.CutShort
	r.More = r.More || outcome.More
	r.Dismissed += outcome.Dismissed
	r.Merged += outcome.Merged
	r.Vanished += outcome.Vanished
	if outcome.Ended != nil {
		r.Ended = append(append([]string{}, r.Ended...), outcome.Ended...)
	}
	for _, p := range outcome.Parents {
		p.Partition = &name
		r.Parents = append(r.Parents, p)
	}
	outcome.Parents = nil // the run lists them once, as it does the communities
	r.addLearning(outcome.Known)
	for _, s := range suspects {
		s.Partition = &name
		r.Suspects = append(r.Suspects, s)
	}
	r.Input.add(outcome.Input)
	r.Seconds.Load += outcome.Seconds.Load
	r.Seconds.Solve += outcome.Seconds.Solve
	r.Seconds.Write += outcome.Seconds.Write
	r.Partitions = append(r.Partitions, Partition{name, outcome})
	r.addLevels(outcome)
	for _, c := range communities {
		c.Partition = &name
		r.Communities = append(r.Communities, c)
	}
}

// addLevels adds the levels of the partition that was added last. A level's modularity
// is the mean over the partitions that reach the level, weighted by their nodes.
func (r *Run) addLevels(part Outcome) {
	for i, level := range part.Levels {
		if i == len(r.Levels) {
			r.Levels = append(r.Levels, Level{})
		}
		nodes := 0
		for _, p := range r.Partitions {
			if i < len(p.Levels) {
				nodes += p.Input.Nodes
			}
		}
		total := &r.Levels[i]
		total.Communities += level.Communities
		total.Modularity += (level.Modularity - total.Modularity) * float64(part.Input.Nodes) / float64(max(nodes, 1))
	}
}

// shown returns the communities that the table and the page show.
func (r Run) shown() []finding.Finding {
	if !r.All {
		return r.Communities
	}
	var shown []finding.Finding
	for _, f := range r.Communities {
		if f.Rank <= r.Top {
			shown = append(shown, f)
		}
	}
	return shown
}

// addLearning adds up the counts. The total is informative if some partition is, and has no weights.
func (r *Run) addLearning(part *finding.Learning) {
	if part == nil {
		return
	}
	r.Known = cmp.Or(r.Known, new(finding.Learning))
	all := r.Known
	all.Cases += part.Cases
	all.Harmless += part.Harmless
	all.Missing += part.Missing
	all.HeldBack += part.HeldBack
	all.Found += part.Found
	all.Chance += part.Chance
	all.Promising = all.Promising || part.Promising
	all.Informative = all.Informative || part.Informative
}

func (in *Input) add(part Input) {
	in.Nodes += part.Nodes
	in.Hyperedges += part.Hyperedges
	in.Pins += part.Pins
	in.Rank = max(in.Rank, part.Rank)
	in.Merged += part.Merged
	if in.Skipped == nil {
		in.Skipped = map[string]int{}
	}
	for reason, count := range part.Skipped {
		in.Skipped[reason] += count
	}
}

// Write writes run in a format that --output names: table, json or csv.
func Write(w io.Writer, format string, run Run) error {
	switch format {
	case "table":
		return writeTable(w, run)
	case "json":
		return writeJSON(w, run)
	case "csv":
		return writeCSV(w, run)
	default:
		return fmt.Errorf("unknown output format %q; use table, json or csv", format)
	}
}
