package review

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
)

// Scope names a result: that of a job, or that of one partition of a job.
type Scope struct {
	Job         string
	Partition   string
	Partitioned bool
}

// NewID returns the id of a new community. It is a hash of the members' keys, so separate
// processes agree on it. If isTaken refuses an id, NewID tries the next hash.
func (s Scope) NewID(keys []string, isTaken func(id string) bool) string {
	sorted := slices.Sorted(slices.Values(keys))
	for attempt := 0; ; attempt++ {
		sum := sha256.Sum256(fmt.Appendf(nil, "%q %t %q %q %d", s.Job, s.Partitioned, s.Partition, sorted, attempt))
		id := hex.EncodeToString(sum[:8])
		if !isTaken(id) {
			return id
		}
	}
}

// An idSource hands out ids that no community has or had.
type idSource struct {
	state State
	given map[string]bool
}

func newIDSource(state State) idSource {
	ids := idSource{state: state, given: map[string]bool{}}
	for _, g := range state.Communities {
		if g.Standing == Elsewhere {
			continue
		}
		ids.given[g.ID] = true
		for _, ancestor := range g.Ancestors {
			ids.given[ancestor] = true
		}
	}
	return ids
}

func (ids idSource) next(keys []string) string {
	id := ids.state.Scope.NewID(keys, func(id string) bool { return ids.given[id] || ids.state.TakenIDs[id] })
	ids.given[id] = true
	return id
}
