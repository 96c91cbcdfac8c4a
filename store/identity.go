package store

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"densejob/finding"
)

// Identity places a published community in time.
type Identity struct {
	ID string // stays the same while most of the members stay
	// News compares it with what the job had published. If its Review is finding.Dismissed,
	// the community was not published, and has an id only if it had one before.
	News *finding.News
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
