package store

import (
	"flag"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

var (
	faults = flag.Int("faults", 8, "how many kills and cuts TestKillsAndCuts makes")
	seed   = flag.Uint64("seed", 1, "the seed of TestKillsAndCuts and TestLifeInADatabase")
)

// TestKillsAndCuts kills the command, or cuts its connection, just before or
// after the server gets one of its requests. The server changes only on a
// request, so these are all the moments that differ. One block of four rounds in
// four aims at the publishing commit, and the others at any request.
func TestKillsAndCuts(t *testing.T) {
	b := newBank(t)
	// With the history full, the run that is counted has every step of the later ones.
	b.exits(0, b.start(job("odd")...))
	b.exits(0, b.start(job("even")...))
	b.rows(`MATCH (c:DenseCommunity) SET c.note = 'keep me'`)
	counter := &proxy{aim: func(request) bool { return false }}
	b.exits(0, b.startThrough(counter, nil, job("odd")...))
	b.holds("odd")

	random := rand.New(rand.NewPCG(*seed, 0))
	next := map[string]string{"odd": "even", "even": "odd"}
	current, tally := "odd", map[string]int{}
	for made := 0; made < *faults; {
		kill, at := made%4 < 2, 1+random.IntN(counter.requests)
		p := &proxy{mishap: []mishap{cutRequest, cutAnswer}[made%2], aim: func(r request) bool { return r.number == at }}
		place := "a random request"
		if made/4%4 == 0 {
			p.aim, place = isPublishingCommit, "the commit"
		}
		name := map[bool]string{true: "kill at ", false: "cut at "}[kill] + place
		t.Logf("fault %d of seed %d: %s (%d), mishap %d", made, *seed, name, at, p.mishap)
		outcome := "old result"
		if b.survives(p, kill, next[current]) {
			current, outcome = next[current], "new result"
		}
		if p.struck.Load() { // a shorter run may end before the chosen request
			made++
			tally[name+", "+outcome]++
		}
	}
	for _, outcome := range slices.Sorted(maps.Keys(tally)) {
		t.Logf("%4d × %s", tally[outcome], outcome)
	}
	b.exits(0, b.start(job(next[current])...))
	b.holds(next[current])
	b.leaseIsFree()
}

// survives makes one run with a fault, checks what it leaves, and reports whether it published.
func (b bank) survives(p *proxy, kill bool, weight string) (published bool) {
	b.Helper()
	before := b.state()
	runs, err := strconv.Atoi(b.runs())
	require.NoError(b, err)

	if kill {
		running := b.startThrough(p, os.Kill, job(weight)...)
		require.Contains(b, []int{-1, 0}, running.wait(), running.log())
	} else {
		b.exits(0, b.startThrough(p, nil, job(weight)...))
		b.leaseIsFree()
	}
	published = !slices.Equal(before, b.state())
	if published || !kill {
		b.holds(weight)
		require.Equal(b, strconv.Itoa(runs+1), b.runs())
	}
	b.expect(`MATCH (c:DenseCommunity|DenseRetiredCommunity {note: 'keep me'}) RETURN count(c)`, "2")
	// A lease short enough to wait for would be renewed, which shifts the requests' numbers.
	b.rows(`MATCH (l:DenseLease) WHERE l.expiresAt IS NOT NULL SET l.expiresAt = datetime()`)
	return published
}
