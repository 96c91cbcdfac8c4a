// Package review compares the groups that a run has found with those that its job
// remembers, and applies the analysts' decisions to them.
//
// A run makes a [Memory] of the stored [State], and asks it three questions:
//
//   - [Memory.Steer]: where should the search start, and which nodes are known cases?
//   - [Memory.Choose]: which of the groups that were found should be listed?
//   - [Memory.Plan]: which id does each get, what has changed, and what waits for a decision?
//
// Three rules hold throughout. Running the job again changes nothing that an analyst sees.
// Only a person or the setting --known makes a node a case. No decision hides evidence that
// came after it. docs/reviewing.md describes the rules for users.
//
// The package knows a member by its key alone, and does no I/O.
package review

import (
	"strings"
	"time"
)

// State is what one job, or one partition of a job, remembers of its earlier runs.
type State struct {
	Scope       Scope
	Communities []Remembered
	Suspects    []Suspect
	// Confirmed and Cleared hold the keys of the nodes that analysts have judged one by one.
	Confirmed, Cleared []string
	// TakenIDs holds the ids that communities had in earlier runs. No new community gets one.
	TakenIDs map[string]bool
}

// A Standing says what became of a community.
type Standing string

// The standings. All but the first and the last are stored under these names.
const (
	Listed     Standing = "listed"     // The last run published it.
	Waiting    Standing = "waiting"    // It is not listed, but it may well still be in the data.
	Ended      Standing = "ended"      // A run looked for it and did not find it.
	Superseded Standing = "superseded" // It has merged with others, or has split.
	// Elsewhere marks a community that is not part of this result, such as one from before
	// the job was partitioned. Only the decision on it counts.
	Elsewhere Standing = "elsewhere"
)

// Remembered is a community that the job has published.
//
// Three of its fields are easy to confuse. Decision is the label that an analyst has put on this
// very community. Review is what all decisions together made of it in the last run, so a dismissed
// community may be reopened. Standing says whether that run listed it. Likewise, Members follows the
// group as it changes, while Decided stays as the analyst saw it.
type Remembered struct {
	ID       string
	Rank     int
	Standing Standing
	Members  []string // Their keys when it was last published. See also Lost.
	Review   Review   // The outcome of its review in the last run.
	// Decision is Confirmed or Dismissed if an analyst has put that label on it. Decided
	// then holds the members that the decision covers.
	Decision Review
	Decided  []string
	// SeenCases holds the members that were already known cases at the time of the decision.
	// Earlier releases stored only how many there were, which is then in SeenCount.
	SeenCases []string
	SeenCount int

	// Ancestors holds the ids of the coarser communities that held it, the nearest first.
	Ancestors []string

	FirstSeen, LastSeen time.Time
	LastChanged         time.Time // It says when members last came or went, if that is known.
	PendingSince        time.Time // It is zero unless the community waits for a decision.
}

// Suspect is a node that the job has listed as a suspect.
type Suspect struct {
	Key      string
	Listed   bool   // The last run listed it.
	Decision Review // An analyst's verdict on the node, for this job.

	FirstSeen, LastSeen, PendingSince time.Time
}

// Lost marks a key whose node can no longer be identified. No member has the marked key.
func Lost(key string) string { return lostMark + key }

// Plain removes the mark that Lost has put on a key.
func Plain(key string) string { return strings.TrimPrefix(key, lostMark) }

// PlainKeys applies Plain to each key.
func PlainKeys(keys []string) []string {
	plain := make([]string, len(keys))
	for i, key := range keys {
		plain[i] = Plain(key)
	}
	return plain
}

const lostMark = "\x00"
