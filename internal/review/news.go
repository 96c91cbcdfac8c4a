package review

// News compares a community with those that the job has published before, and
// says what analysts have decided about it. Only a run on Neo4j has it.
// docs/reviewing.md gives the rules.
type News struct {
	Change Change `json:"change"`
	// Joined and Left hold the keys of the members that came and went since the
	// community was last published. In a new community all members have joined.
	Joined []string `json:"joined"`
	Left   []string `json:"left"`
	// JoinedNames and LeftNames hold their display names, if the caller has read them.
	JoinedNames []string `json:"joined_names,omitempty"`
	LeftNames   []string `json:"left_names,omitempty"`
	// Continues holds the ids of the earlier communities that it comes from. Its own
	// id is the first of them, unless it is new.
	Continues []string `json:"continues"`
	Review    Review   `json:"review,omitempty"`
	// Reason says why a dismissed community was reopened, as in "5 of its members have become known cases".
	Reason string `json:"reason,omitempty"`
	// Unseen says that analysts have yet to look at it: it is new, or this run reopened it.
	Unseen bool `json:"-"`
}

// Change says how a community differs from when it was last published.
type Change string

// The changes.
const (
	New     Change = "new"     // the job does not remember publishing it
	Changed Change = "changed" // members came or went
	Same    Change = "same"
)

// Review says what analysts' decisions make of a community. It is empty if none applies.
type Review string

// The outcomes of a review.
const (
	Confirmed Review = "confirmed" // it is listed whatever its rank
	Dismissed Review = "dismissed" // it is not listed
	Reopened  Review = "reopened"  // it was dismissed, and there is new evidence
)
