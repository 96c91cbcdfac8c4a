//go:build unix

package store

import (
	"fmt"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const sigtermCode = 128 + int(syscall.SIGTERM)

func isLoading(r request) bool { return r.has("`PAID`") && r.has("`even`") }

// isLocating picks the start of the publishing, which comes after the load and before any change.
func isLocating(r request) bool { return r.has("RETURN datetime.realtime()") && !r.has("DenseLease") }

func TestSIGTERMFreesTheLeaseInEveryPhase(t *testing.T) {
	b := newBank(t)
	b.exits(0, b.start(job("odd")...))
	before := b.state()
	stops := func(name string, running *process, signalled time.Time) {
		b.exits(sigtermCode, running)
		require.Less(t, time.Since(signalled), 5*time.Second, name)
		require.Equal(t, before, b.state(), name)
		b.leaseIsFree()
	}
	granting := false
	for name, p := range map[string]*proxy{
		"connecting": {mishap: loseRequest, aim: func(request) bool { return true }},
		"taking the lease": {mishap: loseAnswer, aim: func(r request) bool {
			granting = granting || r.has("SET l.acquiredAt")
			return granting && r.has(string(boltCommit))
		}},
		"loading":    {mishap: loseAnswer, aim: isLoading},
		"publishing": {mishap: loseAnswer, aim: isPublishing},
		"committing": {mishap: loseRequest, aim: isPublishingCommit},
	} {
		running := b.startThrough(p, syscall.SIGTERM, job("even")...)
		b.eventually(name, p.struck.Load)
		stops(name, running, time.Now())
	}

	user := b.begin(`MATCH (n:Account {key: 'j'}) SET n.key = 'j'`)
	running := b.start(job("even")...)
	b.awaitBlocked()
	require.NoError(t, running.cmd.Process.Signal(syscall.SIGTERM))
	b.exits(sigtermCode, running)
	b.leaseIsFree()
	require.NoError(t, user.commit())
	require.Equal(t, before, b.state(), "waiting for a lock")

	b.rows(`UNWIND range(0, 1999) AS i CREATE (n:Big {key: i}) WITH collect(n) AS nodes
		UNWIND range(0, 19999) AS i WITH nodes[i % 2000] AS a, nodes[i * i * 7919 % 20011 % 2000] AS b CREATE (a)-[:KNOWS]->(b)`)
	before = b.state()
	running = b.start(strings.Fields("run --job rings --k 60 --top 30 --effort thorough --node-label Big --node-key key --relationship KNOWS")...)
	b.eventually("the search has begun", func() bool { return strings.Contains(running.log(), `"phase":"solve"`) })
	require.NoError(t, running.cmd.Process.Signal(syscall.SIGTERM))
	stops("solving", running, time.Now())
}

func TestARunStoppedAfterItsCommitReportsSuccess(t *testing.T) {
	b := newBank(t)
	b.exits(0, b.startThrough(&proxy{mishap: loseAnswer, aim: isPublishingCommit}, syscall.SIGTERM, job("odd")...))
	b.holds("odd")
	b.leaseIsFree()
}

// pause starts a run and holds it at a request. resume lets it go on.
func (b bank) pause(at func(request) bool, args ...string) (running *process, resume func()) {
	b.Helper()
	resumed := make(chan struct{})
	p := &proxy{mishap: delayRequest, aim: at, strike: func() { <-resumed }}
	running = b.startThrough(p, nil, args...)
	b.eventually("the run has got there", p.struck.Load)
	return running, func() { close(resumed) }
}

func TestAHeldLeaseKeepsOutOnlyItsOwnJob(t *testing.T) {
	b := newBank(t)
	holder, resume := b.pause(isLoading, job("even")...)
	name := fmt.Sprint(":", holder.cmd.Process.Pid)

	require.Contains(t, b.exits(6, b.start(job("odd")...)).log(), name)
	b.exits(6, b.start("clean", "--job", "rings"))
	require.Contains(t, b.exits(0, b.start("status", "--job", "rings")).stdout.String(), name)
	b.exits(0, b.start(job("odd", "--dry-run")...))
	b.exits(0, b.start(job("odd", "--job", "other")...))

	resume()
	b.exits(0, holder)
	require.Equal(t, "abcdefghijklmp", b.labelled("Flagged"))
	require.Equal(t, "Cleaned job \"other\". Communities: 2. Runs: 1.\n", b.exits(0, b.start("clean", "--job", "other")).stdout.String())
	b.holds("even")
}

func TestTheLeaseOfAKilledRunExpires(t *testing.T) {
	b := newBank(t)
	b.exits(-1, b.startThrough(&proxy{mishap: cutAnswer, aim: isPublishing}, syscall.SIGKILL, job("odd", "--lease", "1s")...))
	b.expect(`MATCH (l:DenseLease) RETURN count(l.expiresAt)`, "1")
	b.awaitExpiry()
	b.exits(0, b.start(job("even")...))
	b.holds("even")
	b.leaseIsFree()
}

// A frozen process keeps its connections open, and with them its locks.
func TestAFrozenRunGivesWayAndPublishesNothing(t *testing.T) {
	for name, p := range map[string]*proxy{
		"loading":    {mishap: delayRequest, aim: isLoading},
		"publishing": {mishap: delayRequest, aim: isPublishing},
		"committing": {mishap: delayRequest, aim: isPublishingCommit},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBank(t)
			thawed := make(chan struct{})
			p.strike = func() { <-thawed }
			frozen := b.startThrough(p, nil, job("even", "--lease", "1s")...)
			b.eventually("the run has got there", p.struck.Load)
			require.NoError(t, frozen.cmd.Process.Signal(syscall.SIGSTOP))
			b.awaitExpiry()

			b.exits(0, b.start(job("odd", "--timeout", "1m")...))
			close(thawed)
			require.NoError(t, frozen.cmd.Process.Signal(syscall.SIGCONT))
			require.Contains(t, b.exits(6, frozen).log(), "was lost")
			b.holds("odd")
		})
	}
}

func TestNodesThatComeAndGoDuringARun(t *testing.T) {
	for _, keyed := range []bool{true, false} {
		b := newBank(t)
		b.exits(0, b.start(job("odd")...))
		args := job("even")
		if !keyed {
			args = keyless(args)
		}

		running, resume := b.pause(isLocating, args...)
		b.rows(`MATCH (n {key: 'n'}), (a {key: 'a'}) DELETE n CREATE (a)-[:PAID {odd: 1, even: 1}]->(:Account {key: 'q'})`)
		b.data = b.userData()
		resume()
		b.exits(0, running)
		b.holds("even")

		running, resume = b.pause(isLocating, args...)
		b.rows(`MATCH (n {key: 'k'}) DETACH DELETE n`)
		b.rows(`UNWIND range(1, 50) AS i CREATE (:Account {key: 'new' + i})`)
		b.data = b.userData()
		resume()
		require.Contains(t, b.exits(0, running).log(), `"vanished":1`)
		b.expect(currentMembers, "rings 1 [a b c e]", "rings 2 [j l m]")
		require.Equal(t, "abcejlmp", b.labelled("Flagged"))
		require.Equal(t, b.data, b.userData())
		require.Equal(t, "3", b.runs())
		b.leaseIsFree()
	}
}

// Neo4j reuses element ids, so without a key such a node cannot be told from another one.
func TestAMemberWithoutAKeyThatChangesDuringARunIsLeftOutForANight(t *testing.T) {
	b := newBank(t)
	running, resume := b.pause(isLocating, keyless(job("even"))...)
	b.rows(`MATCH (n {key: 'k'}) SET n.key = 'k2'`)
	resume()
	require.Contains(t, b.exits(0, running).log(), `"vanished":1`)
	b.expect(currentMembers, "rings 1 [a b c e]", "rings 2 [j l m]")
	b.expect(`MATCH (c:DenseCommunity) RETURN c.value, c.optimal, c.upperBound ORDER BY c.rank`, "36 null null", "24 null null")

	b.exits(0, b.start(keyless(job("even"))...))
	b.expect(currentMembers, "rings 1 [j k2 l m]", "rings 2 [a b c e]")
}

func TestAMemberThatNeverExistedIsBadData(t *testing.T) {
	w := newWorld(t)
	running := w.start("run", "--k", "2", "--node-label", "Account", "--node-key", "key", "--query", "RETURN ['a', 'nobody'] AS members")
	require.Contains(t, w.exits(3, running).log(), `"a member is gone`)
	w.expect(`MATCH (x:!Account) RETURN x`)
}

func TestAPartitionThatIsEmptiedDuringARunFailsNothing(t *testing.T) {
	b := newBank(t)
	b.rows(`MATCH (n:Account) SET n.tenant = CASE WHEN n.key < 'f' THEN 'first' ELSE 'second' END`)
	running, resume := b.pause(isLocating, job("odd", "--partition-by", "tenant")...)
	b.rows(`MATCH (n {tenant: 'first'}) DETACH DELETE n`)
	resume()
	b.exits(0, running)
	b.expect(currentMembers, "rings 1 [f g h i]", "rings 2 [j k l m]")
}

func keyless(args []string) []string {
	return strings.Fields(strings.Replace(strings.Join(args, " "), "--node-key key", "", 1))
}

func TestADeadlockWithAnotherWriterIsRetried(t *testing.T) {
	b := newBank(t)
	// The server ends the transaction with fewer locks, so the user's takes many.
	b.rows(`UNWIND range(1, 200) AS i CREATE (:Ballast {i: i})`)
	b.data = b.userData()
	const members = `MATCH (n:Account) WHERE 'abcdfghi' CONTAINS n.key `
	user := b.begin(members + `WITH n ORDER BY elementId(n) DESC LIMIT 1 SET n.key = n.key`)
	require.NoError(t, user.exec(`MATCH (n:Ballast) SET n.i = n.i`))

	running := b.start(job("odd")...)
	b.awaitBlocked()
	require.NoError(t, user.exec(members+`SET n.key = n.key`))
	require.NoError(t, user.commit())
	require.Contains(t, b.exits(0, running).log(), "DeadlockDetected")
	b.holds("odd")
}

func TestStatusListsRunsAndLeases(t *testing.T) {
	w := emptyWorld(t)
	require.Equal(t, "The lease of job \"rings\" is free.\nNo run of it has published.\n",
		w.exits(0, w.start("status", "--job", "rings")).stdout.String())
	w.rows(format1)
	require.Equal(t, `The lease of job "rings" expired at 2026-01-03T02:01:00Z. Holder: "node-7:41", run "run-3", since 2026-01-03T02:00:00Z.

RUN    FINISHED              SECONDS  NODES  HYPEREDGES  COMMUNITIES  BEST VALUE  NOTE
run-2  2026-01-02T02:00:07Z      7.0      9          12            2           9  current
run-1  2026-01-01T02:00:05Z      5.0      9          11            1           5  cut short
`, w.exits(0, w.start("status", "--job", "rings")).stdout.String())

	w.rows(`MATCH (l:DenseLease) SET l.job = 'other', l.partition = ''`)
	require.JSONEq(t, `{"schema": 1, "job": "other", "complete": true,
		"leases": [{"partition": "", "holder": "node-7:41", "run_id": "run-3", "expired": true,
			"acquired_at": "2026-01-03T02:00:00Z", "expires_at": "2026-01-03T02:01:00Z"}],
		"runs": [{"partition": "north", "run_id": "run-9", "current": true, "cut_short": false, "score": "value",
			"started_at": "2026-01-02T03:00:00Z", "finished_at": "2026-01-02T03:00:01Z",
			"nodes": 2, "hyperedges": 1, "pins": 2, "communities": 1, "best_value": 1}]}`,
		w.exits(0, w.start("status", "--job", "other", "--output", "json")).stdout.String())
	w.exits(2, w.start("status", "--output", "csv"))
}

// This comes last, since a restart empties the server's caches.
func TestARunOutlivesAServerRestart(t *testing.T) {
	b := newBank(t)
	b.exits(0, b.start(job("odd")...))
	p := &proxy{mishap: loseAnswer, aim: isPublishing}
	running := b.startThrough(p, nil, job("even", "--lease", "1s")...)
	b.eventually("the run is publishing", p.struck.Load)
	b.server.Restart(t)
	require.Contains(t, b.exits(0, running).log(), "retrying")
	b.holds("even")
	require.Equal(t, "2", b.runs())
	b.leaseIsFree()
}
