package finding

import "densejob/internal/review"

// News compares a community with those that the job has published before, and says what
// analysts have decided about it. Only a run on Neo4j has it. Its fields are those of the
// JSON output: Change, Joined, Left, JoinedNames, LeftNames, Continues, Review and Reason.
// docs/reviewing.md gives the rules.
type News = review.News

// Change says how a community differs from when it was last published.
type Change = review.Change

// The changes.
const (
	New     = review.New     // The job does not remember publishing it.
	Changed = review.Changed // Members came or went.
	Same    = review.Same
)

// Review says what analysts' decisions make of a community. It is empty if none applies.
type Review = review.Review

// The outcomes of a review.
const (
	Confirmed = review.Confirmed // It is listed whatever its rank.
	Dismissed = review.Dismissed // It is not listed.
	Reopened  = review.Reopened  // It was dismissed, and there is new evidence.
)
