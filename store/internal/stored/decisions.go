package stored

import (
	"slices"
	"time"

	"densejob/internal/graphdb"
	"densejob/internal/review"
)

// A Decision is what an analyst has put on a community, and what the job has recorded of that.
type Decision struct {
	Verdict  review.Review // It comes from the node's labels.
	Recorded review.Review // The property reviewedAs: the verdict that a run last found.
	Keys     []string      // The property reviewedKeys.
}

var decisionProperties = []string{"reviewedAs", "reviewedKeys", "reviewedCases", "caseKeys", "known"}

// DecisionColumns is Cypher for the three values that [ReadDecision] takes of a community x.
const DecisionColumns = "labels(x), CASE WHEN 'reviewedAs' IN x." + OwnList + " THEN x.reviewedAs END, x.reviewedKeys"

// ReadDecision returns the decision in the values of [DecisionColumns].
func ReadDecision(labels, recorded, keys graphdb.Value) Decision {
	return decisionOf(labels.Strings(), recorded, keys)
}

func decisionOf(labels []string, recorded, keys graphdb.Value) Decision {
	return Decision{Verdict: verdictOf(labels), Recorded: review.Review(recorded.String()), Keys: texts(keys)}
}

// verdictOf takes a node with both labels for confirmed, so that it is not hidden.
func verdictOf(labels []string) review.Review {
	switch {
	case slices.Contains(labels, graphdb.ConfirmedLabel):
		return review.Confirmed
	case slices.Contains(labels, graphdb.DismissedLabel):
		return review.Dismissed
	}
	return ""
}

// Equal reports whether nothing about the decision has changed.
func (d Decision) Equal(other Decision) bool {
	return d.Verdict == other.Verdict && d.Recorded == other.Recorded && slices.Equal(d.Keys, other.Keys)
}

// IsNew reports whether an analyst has decided, or has undone a decision, since a run last recorded it.
func (d Decision) IsNew() bool { return d.Verdict != d.Recorded || d.Verdict != "" && d.Keys == nil }

// Covered returns the keys that the decision covers, or nil if those are the community's members.
func (d Decision) Covered() []string {
	if d.Verdict == "" || d.Recorded != "" && d.Recorded != d.Verdict { // The keys belong to an earlier decision.
		return nil
	}
	return d.Keys
}

// addDecision fills in the decision on a community, and what follows from it.
func (s *State) addDecision(g *review.Remembered, r record) {
	d := decisionOf(r.labels, r.get("reviewedAs"), r.get("reviewedKeys"))
	g.Decision = d.Verdict
	g.Decided = respelled(d.Covered(), r.naming(), s.Naming)
	if d.IsNew() {
		g.PendingSince = time.Time{}
	} else if g.PendingSince.IsZero() && g.Review == "" && d.Verdict == "" && g.Ancestors == nil {
		g.PendingSince = g.FirstSeen // Earlier releases did not store since when it waits.
	}
	if d.Verdict == "" {
		return
	}
	seen := r.get("reviewedCases")
	if d.IsNew() || seen.IsNull() {
		seen = r.get("caseKeys")
	}
	if seen.IsNull() {
		g.SeenCount = int(r.get("known").Int())
	}
	g.SeenCases = respelled(texts(seen), r.naming(), s.Naming)
}

// verdicts are the decisions that apply to a scope but do not lie on its own nodes.
type verdicts struct {
	confirmed, cleared []string // The keys of the user's nodes that have a decision's label.
	groups             []review.Remembered
	suspects           []review.Suspect
}

// readVerdicts reads the verdicts on the user's nodes, and the decisions that analysts made
// while the job was partitioned in another way. A decision in another partition by the same
// property does not apply, since keys need only be unique within a partition.
func (s *State) readVerdicts(tx *graphdb.Tx) error {
	labels := []string{graphdb.ConfirmedLabel, graphdb.DismissedLabel}
	err := s.Each(tx, Search{Labels: labels, Witnesses: "[]"}, func(node Sighting) {
		if verdictOf(node.Labels) == review.Confirmed {
			s.verdicts.confirmed = append(s.verdicts.confirmed, node.Ref.Key)
		} else {
			s.verdicts.cleared = append(s.verdicts.cleared, node.Ref.Key)
		}
	})
	if err != nil || !s.Naming.Keyed() {
		return err
	}
	var nodes []int64
	err = tx.Each(`MATCH (d:DenseConfirmed|DenseDismissed {job: $job}) WHERE NOT coalesce(`+s.Scope.Owns("d")+`, false)
		AND ($partition IS NULL OR `+PartitionOf("d")+` IS NULL OR d.partitionBy <> $partitionBy) RETURN id(d)`,
		s.Scope.With(graphdb.Params{"partitionBy": Optional(s.Partition.Property)}), func(row graphdb.Row) error {
			nodes = append(nodes, row.At(0).Int())
			return nil
		})
	if err != nil {
		return err
	}
	return readNodes(tx, s.Scope.Job, nodes, slices.Concat(communityProperties, []string{"key", "retiredFrom"}), nil, s.addVerdictOf)
}

func (s *State) addVerdictOf(r record) {
	if isSuspect(r) {
		key := respelled([]string{r.get("key").String()}, r.naming(), s.Naming)[0]
		s.verdicts.suspects = append(s.verdicts.suspects, review.Suspect{Key: key, Decision: verdictOf(r.labels)})
	} else if slices.ContainsFunc(CommunityLabels, r.has) {
		g := s.rememberedOf(r)
		if len(g.Decided) == 0 {
			g.Decided = g.Members
		}
		g.Standing, g.Members = review.Elsewhere, nil
		s.verdicts.groups = append(s.verdicts.groups, g)
	}
}
