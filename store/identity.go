package store

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"time"
)

// Identity places a published community in time.
type Identity struct {
	ID        string    // stays the same while most of the members stay
	firstSeen time.Time // when the id was first published, by the server's clock
	joined    int       // members that it did not have last time; all of them if it is new
	left      int       // members that it had last time and has no more
}

// FirstID returns the id that a community of these members gets when the scope
// has no earlier result. It does not depend on the order of the keys.
func FirstID(scope Scope, keys []string) string {
	return freshID(scope, keys, nil)
}

// freshID derives an id from the members, so that separate processes agree on
// it, and steps past the ids that other communities have or had.
func freshID(scope Scope, keys []string, taken map[string]bool) string {
	sorted := slices.Sorted(slices.Values(keys))
	for attempt := 0; ; attempt++ {
		sum := sha256.Sum256(fmt.Appendf(nil, "%q %t %q %q %d", scope.Job, scope.Partitioned, scope.Partition, sorted, attempt))
		if id := hex.EncodeToString(sum[:8]); !taken[id] {
			return id
		}
	}
}

// predecessor is a stored community that a new one may continue.
type predecessor struct {
	node    string // element id
	id      string
	size    int
	rank    int64
	retired bool
	keys    []string // its members' qualified keys when it was published
	members []string // element ids of the members that still point to it
}

func byRank(a, b predecessor) int {
	return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.id, b.id))
}

// successor is a community about to be published. Its slices are parallel.
type successor struct {
	names   []string // its members' keys, as they are stored
	keys    []string // and qualified; nil if they are element ids
	members []string // element ids
}

// overlap counts the members that a successor and a predecessor share.
type overlap struct{ next, previous, shared int }

// continuations pairs successors with predecessors one to one, and returns the
// pairs by successor. A pair must share more than half of the predecessor's
// members. Current communities go before retired ones, then the larger overlap
// wins, then the better rank; previous and next are both in rank order.
func continuations(previous []predecessor, next []successor) map[int]overlap {
	candidates := slices.DeleteFunc(overlaps(previous, next), func(o overlap) bool {
		return 2*o.shared <= previous[o.previous].size
	})
	slices.SortFunc(candidates, func(a, b overlap) int {
		if x, y := previous[a.previous].retired, previous[b.previous].retired; x != y {
			if x {
				return 1
			}
			return -1
		}
		return cmp.Or(b.shared-a.shared, a.previous-b.previous, a.next-b.next)
	})
	pairs := map[int]overlap{}
	continued := make([]bool, len(previous))
	for _, o := range candidates {
		if _, paired := pairs[o.next]; !paired && !continued[o.previous] {
			pairs[o.next], continued[o.previous] = o, true
		}
	}
	return pairs
}

// overlaps lists the pairs that share a member, in time linear in the members
// shared. A member is the same if its node is, which survives a changed key,
// or if its key is, which survives a reload of the data.
func overlaps(previous []predecessor, next []successor) []overlap {
	byKey, byNode := map[string][]int{}, map[string][]int{}
	for p, old := range previous {
		for _, key := range old.keys {
			byKey[key] = append(byKey[key], p)
		}
		for _, node := range old.members {
			byNode[node] = append(byNode[node], p)
		}
	}
	var found []overlap
	for n, community := range next {
		shared := map[int]int{}
		for i, node := range community.members {
			holders := slices.Clone(byNode[node])
			if community.keys != nil {
				holders = append(holders, byKey[community.keys[i]]...)
			}
			slices.Sort(holders)
			for _, p := range slices.Compact(holders) {
				shared[p]++
			}
		}
		for p, count := range shared {
			found = append(found, overlap{next: n, previous: p, shared: min(count, previous[p].size)})
		}
	}
	return found
}
