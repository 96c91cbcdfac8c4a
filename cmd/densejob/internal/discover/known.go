package discover

import (
	"maps"
	"regexp"
	"slices"

	"densejob/internal/graphdb"
)

// suspicious matches the names that teams give to their known cases.
var suspicious = regexp.MustCompile(`(?i)fraud|flag|block|ban|mule|suspe|suspi|chargeback|sanction|sybil|spam|abus|launder|bad|sar$`)

// Known cases are at most one node in minority.
const minority = 4

// likelyKnown returns a condition that may mark the known cases among a label's nodes, or "".
// A rare further label or a flag that is seldom true can be one, the more so if its name says so.
func (s *survey) likelyKnown(label string, nodes profile) (condition string) {
	named := false
	offer := func(name, test string, count, of int64) {
		if count > 0 && minority*count <= of && !named && (condition == "" || suspicious.MatchString(name)) {
			condition, named = test, suspicious.MatchString(name)
		}
	}
	for _, p := range nodes.properties {
		if offer(p.name, "n."+graphdb.Quote(p.name)+" = true", p.trues, nodes.size); suspicious.MatchString(p.name) {
			offer(p.name, "n."+graphdb.Quote(p.name)+" > 0", p.positives, nodes.size)
		}
	}
	further := map[string]bool{}
	for _, l := range s.links {
		for _, e := range l.edges {
			for _, node := range []end{e.from, e.to} {
				for _, other := range node.labels {
					further[other] = further[other] || node.has(label)
				}
			}
		}
	}
	for _, other := range slices.Sorted(maps.Keys(further)) {
		if further[other] {
			offer(other, "n"+graphdb.AnyOf(other), s.nodes[other], s.nodes[label])
		}
	}
	return condition
}
