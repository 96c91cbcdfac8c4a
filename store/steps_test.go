//go:build unix

package store

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// inconsistent finds each community whose size, keys, memberships, labels or ids disagree,
// and each node that is in two communities or has a label or an id without one.
const inconsistent = `MATCH (c:DenseCommunity)
	WITH c, [(c)<-[:IN_DENSE_COMMUNITY]-(n) | n] AS members
	WHERE c.size <> size(members) OR c.size <> size(c.memberKeys)
		OR any(n IN members WHERE NOT n.key IN c.memberKeys OR NOT n:Placed OR coalesce(n.group, '') <> c.id)
	RETURN c.id AS culprit
	UNION MATCH (n:Account) WITH n, COUNT { (n)-[:IN_DENSE_COMMUNITY]->() } AS communities
	WHERE communities > 1 OR communities = 0 AND (n:Placed OR n.group IS NOT NULL) RETURN n.key AS culprit`

func (r Result) inSteps() Result {
	r.InSteps, r.Label, r.Property = true, "Placed", "group"
	return r
}

func stepsJob(weight string, more ...string) []string {
	return append(strings.Fields(`run --job rings --all --k 4 --label Placed --write-property group --keep-runs 1
		--node-label Account --node-key key --relationship PAID --weight `+weight), more...)
}

const placement = `MATCH (c:DenseCommunity) RETURN c.rank, c.id, c.memberKeys, c.change, c.ancestors, [(c)-[:PART_OF]->(p) | p.id] ORDER BY c.rank`

// TestKillsAndCutsInSteps disturbs the night that moves members, and compares the end with that
// of an undisturbed night. It checks the communities before every request that the job sends.
func TestKillsAndCutsInSteps(t *testing.T) {
	prepare := func() bank {
		b := newBank(t)
		b.exits(0, b.start(stepsJob("odd")...))
		b.rows(`MATCH (c:DenseCommunity) SET c.note = 'keep me'`)
		return b
	}
	b := prepare()
	notes := b.rows(`MATCH (c {note: 'keep me'}) RETURN c.id ORDER BY c.id`)
	first := 0
	counter := &proxy{aim: func(r request) bool {
		if first == 0 && r.publishing {
			first = r.number
		}
		if first > 0 {
			b.expect(inconsistent)
		}
		return false
	}}
	b.exits(0, b.startThrough(counter, nil, stepsJob("even")...))
	want := b.rows(placement)
	require.Contains(t, fmt.Sprint(want), "changed")

	random := rand.New(rand.NewPCG(*seed, 1))
	for made := range *faults / 2 {
		b = prepare()
		at := first + random.IntN(counter.requests-first)
		p := &proxy{mishap: []mishap{cutRequest, cutAnswer}[made%2], aim: func(r request) bool { return r.number == at }}
		t.Logf("fault %d of seed %d at request %d", made, *seed, at)
		if made%4 == 3 {
			b.exits(0, b.startThrough(p, nil, stepsJob("even")...))
		} else {
			b.startThrough(p, os.Kill, stepsJob("even")...).wait()
		}
		b.awaitIdle()
		b.expect(inconsistent)
		b.rows(expireLeases)
		isComplete := b.rows(`MATCH (h:DenseResult) RETURN h.complete`)[0] == "true"
		require.Contains(t, b.exits(0, b.start("status", "--job", "rings", "--output", "json")).stdout.String(), fmt.Sprint(`"complete": `, isComplete))
		if !isComplete || b.runs() == "1" {
			b.exits(0, b.start(stepsJob("even")...))
		}
		require.Equal(t, want, b.rows(placement))
		b.expect(inconsistent)
		b.expect(`MATCH (c {note: 'keep me'}) RETURN c.id ORDER BY c.id`, notes...)
	}
}

func TestAnUnchangedNightLocksNoMember(t *testing.T) {
	for _, inSteps := range []bool{false, true} {
		w := newWorld(t)
		result := groups("abc", "def").inSteps()
		result.InSteps = inSteps
		w.publish(rings, result)
		user := w.begin(`MATCH (n:Account) SET n.key = n.key`)
		w.publish(rings, result) // It would never end if it needed one of those locks.
		require.NoError(t, user.commit())
	}
}

func TestTheJobLetsGoOfItsLocksWhileItWaitsForOne(t *testing.T) {
	w := newWorld(t)
	last := w.rows(`MATCH (n:Account) RETURN n.key ORDER BY id(n) DESC LIMIT 1`)[0]
	user := w.begin(`MATCH (n:Account {key: '` + last + `'}) SET n.key = n.key`)
	published := w.publishLater(rings, groups("abcdefghijklmnop"))
	w.awaitBlocked()
	const blocked = `SHOW TRANSACTIONS YIELD status, transactionId WHERE status STARTS WITH 'Blocked' RETURN transactionId`
	waiting := w.rows(blocked)
	w.rows(`MATCH (n:Account) WHERE n.key <> $last SET n.seen = true`, graphdb.Params{"last": last})
	require.NotEqual(t, waiting, w.rows(blocked))
	require.NoError(t, user.commit())
	require.NoError(t, <-published)
	require.Equal(t, "abcdefghijklmnop", w.labelled(graphdb.MemberLabel))
}

func TestAResultTooLargeForOneTransactionIsRefusedAndGoesInSteps(t *testing.T) {
	const members = 24_000
	w := emptyWorld(t)
	for first := 0; first < members; first += 4000 {
		w.rows(createNumbered, graphdb.Params{"first": first, "count": 4000})
	}
	result := numbered(members/20, 20, 0).inSteps()
	result.InSteps = false
	user := w.begin(`MATCH (n:Account {key: '0'}) SET n.key = n.key`)
	_, err := w.tryPublish(rings, result)
	require.ErrorIs(t, err, fault.ErrTooLarge)
	require.ErrorContains(t, err, "--publish steps")
	_ = user.commit() // The server's timeout may have ended it.
	w.expect(`MATCH (n:!Account) RETURN n`)

	w.publish(rings, result.inSteps())
	w.expect(`MATCH (n:Placed)-[:IN_DENSE_COMMUNITY]->(c) WHERE n.group = c.id RETURN count(*)`, fmt.Sprint(members))
	w.clean(rings)
	w.expect(`MATCH (n) WHERE NOT n:Account OR n:Placed OR n.group IS NOT NULL RETURN count(n)`, "0")
}

// The other steps go on while the answer to one commit is held back, and they must not hide that it has landed.
func TestOverlappingStepsLandExactlyOnce(t *testing.T) {
	const members = 24_000
	w := emptyWorld(t)
	for first := 0; first < members; first += 4000 {
		w.rows(createNumbered, graphdb.Params{"first": first, "count": 4000})
	}
	const communities = `MATCH (c:DenseCommunity) RETURN count(c)`
	hasGoneOn := false
	p := &proxy{mishap: cutAnswer, aim: func(r request) bool { return r.hasJoined && bytes.Equal(r.data, boltCommit) }}
	struck := make(chan struct{})
	p.strike = func() {
		defer close(struck)
		hasGoneOn = assert.Eventually(t, func() bool { return w.rows(communities)[0] == fmt.Sprint(members/20) }, time.Minute, 100*time.Millisecond)
	}
	w.through(p).publish(rings, numbered(members/20, 20, 0).inSteps())
	<-struck
	require.True(t, hasGoneOn)
	w.expect(communities, fmt.Sprint(members/20))
	w.expect(`MATCH (n:Placed)-[:IN_DENSE_COMMUNITY]->(c) WHERE n.group = c.id RETURN count(*)`, fmt.Sprint(members))
	w.clean(rings) // The next test could not delete so much within the server's limits.
}

func TestAMemberThatVanishesInStepsLeavesEveryOtherNodePlaced(t *testing.T) {
	b := newBank(t)
	b.rows(`MATCH (n {key: 'n'}), (o {key: 'o'}), (p {key: 'p'}) CREATE (n)-[:PAID {odd: 9}]->(o)-[:PAID {odd: 9}]->(p)`)
	running, resume := b.pause(isLocating, stepsJob("odd", "--output", "json")...)
	b.rows(`MATCH (n {key: 'o'}) DETACH DELETE n`)
	resume()
	require.Contains(t, b.exits(0, running).stdout.String(), `"vanished": 1`)
	b.expect(inconsistent)
	require.Equal(t, "abcdefghijklmnp", b.labelled("Placed"))
	b.expect(`MATCH (n)-[:IN_DENSE_COMMUNITY]->(c) WHERE n.key IN ['n', 'p'] RETURN c.size`, "1", "1")
}

func TestANodeThatMovesToAnotherPartitionGetsItsIDThere(t *testing.T) {
	b := newBank(t)
	for _, border := range []string{"f", "h", "c"} {
		b.rows(`MATCH (n:Account) SET n.tenant = n.key >= $border`, graphdb.Params{"border": border})
		require.NotContains(t, b.exits(0, b.start(stepsJob("odd", "--partition-by", "tenant")...)).log(), "did not write")
		b.expect(inconsistent)
	}
}

func TestANoteMayBeCalledPartition(t *testing.T) {
	w := newWorld(t)
	id := w.publish(rings, groups("abc"))[0].ID
	w.rows(`MATCH (c:DenseCommunity) SET c.partition = 'of the estate'`)
	w.publish(rings, groups("abc"))
	w.expect(`MATCH (c:DenseCommunity) RETURN c.id, c.change, c.partition`, id+" same of the estate")
}
