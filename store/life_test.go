package store

import (
	"flag"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/internal/graphdb"
)

var steps = flag.Int("steps", 40, "how many random steps TestLifeInADatabase takes")

const (
	// idReuseDelay is how long the server takes to hand out the ids of deleted nodes again.
	idReuseDelay = 10 * time.Second
	// requestsInARun is somewhat more than a run makes up to its commit, so that a kill can fall on any, and often on that.
	requestsInARun = 100

	lifeAccounts = `MATCH (n) WHERE none(label IN labels(n) WHERE label STARTS WITH 'Dense')
		RETURN COLLECT { UNWIND labels(n) AS label RETURN label ORDER BY label }, properties(n),
			COLLECT { MATCH (n)-[r:!IN_DENSE_COMMUNITY]->(m) RETURN [type(r), m.key, properties(r)] ORDER BY m.key }
		ORDER BY n.key`
	lifeCommunities = `MATCH (c:DenseCommunity) RETURN c.job, c.rank, c.id, c.value, c.joined,
			COLLECT { MATCH (c)<-[m:IN_DENSE_COMMUNITY]-(n) RETURN [n.key, m.ownsLabel] ORDER BY n.key }
		ORDER BY c.job, c.rank`
)

// life takes the same steps in a database and in the model.
type life struct {
	world
	model   *model
	random  *rand.Rand
	lastKey int
}

type lifeStep struct {
	name   string
	chance int
	take   func(*life, *modelJob)
}

var lifeSteps = []lifeStep{
	{"run", 70, (*life).run},
	{"kill", 20, (*life).kill},
	{"clean", 14, (*life).clean},
	{"delete members", 25, (*life).deleteMembers},
	{"delete own nodes", 20, (*life).deleteOwnNodes},
	{"create nodes", 30, (*life).createAccounts},
	{"reload", 20, (*life).reload},
	{"wait", 1, func(*life, *modelJob) { time.Sleep(idReuseDelay) }},
}

// TestLifeInADatabase lets two jobs that share a label, one with --node-key and
// one without, live through random events. After each the database must hold
// what the model says, and every run and clean must succeed.
func TestLifeInADatabase(t *testing.T) {
	l := &life{world: emptyWorld(t), model: newModel(), random: rand.New(rand.NewPCG(*seed, 0))}
	// The opening frees the ids that the results list, which chance seldom does in a short test.
	plan := []string{
		"create nodes", "create nodes", "run", "run", "delete members", "delete members", "wait",
		"run", "run", "reload", "run", "run",
	}
	var lots []string
	for _, step := range lifeSteps {
		lots = append(lots, slices.Repeat([]string{step.name}, step.chance)...)
	}
	opening := len(plan)
	for range *steps {
		plan = append(plan, lots[l.random.IntN(len(lots))])
	}
	plan = append(plan, "run", "run", "clean", "clean")

	tally := map[string]int{}
	for number, name := range plan {
		job := l.model.jobs[number%2]
		if number >= opening && number < opening+*steps {
			job = l.model.jobs[l.random.IntN(2)]
		}
		t.Logf("step %d of seed %d: %s (%s)", number, *seed, name, job.name)
		lifeSteps[slices.IndexFunc(lifeSteps, func(s lifeStep) bool { return s.name == name })].take(l, job)
		l.agrees()
		tally[name]++
	}
	l.expect(`MATCH (x:!Account) RETURN labels(x)`)
	for _, name := range slices.Sorted(maps.Keys(tally)) {
		t.Logf("%4d × %s", tally[name], name)
	}
}

func (l *life) agrees() {
	l.Helper()
	l.expect(lifeAccounts, l.model.accountRows()...)
	l.expect(lifeCommunities, l.model.communityRows()...)
	for _, job := range l.model.jobs {
		status, err := Status(l.Context(), l.db, job.name)
		require.NoError(l, err)
		require.Len(l, status.Runs, job.runs, job.name)
	}
}

func (j *modelJob) command() []string {
	args := strings.Fields(`run --label Flagged --k 4 --top 2 --effort fast --keep-runs 1 --allow-empty
		--node-label Account --relationship PAID --job ` + j.name + ` --weight ` + j.name)
	if j.name == "keyed" {
		args = append(args, "--node-key", "key")
	}
	return args
}

func (l *life) run(job *modelJob) {
	l.exits(0, l.start(job.command()...))
	l.published(job)
	l.expect(`MATCH (l:DenseLease {job: '` + job.name + `'}) RETURN l.holder`)
}

// published runs the job in the model, which learns the ids of new communities from the database.
func (l *life) published(job *modelJob) {
	l.model.run(job)
	ids := l.rows(`MATCH (c:DenseCommunity {job: $job}) RETURN c.id ORDER BY c.rank`, graphdb.Params{"job": job.name})
	require.Len(l, ids, len(job.communities))
	for i, id := range ids {
		if job.communities[i].id == "" {
			job.communities[i].id = id
		}
	}
}

// kill leaves the old result or the new one, and perhaps a lease that has expired.
func (l *life) kill(job *modelJob) {
	lastRun := func() []string {
		return l.rows(`MATCH (h:DenseResult {job: $job}) RETURN h.runId`, graphdb.Params{"job": job.name})
	}
	before, at := lastRun(), 1+l.random.IntN(requestsInARun)
	p := &proxy{mishap: []mishap{cutRequest, cutAnswer}[l.random.IntN(2)], aim: func(r request) bool {
		return r.number == at || isPublishingCommit(r)
	}}
	l.exits(-1, l.startThrough(p, os.Kill, job.command()...))
	l.awaitIdle()
	if !slices.Equal(before, lastRun()) {
		runs := job.runs
		l.published(job)
		job.runs = runs + 1 // Old runs are discarded only after the commit.
		l.Log("the kill came after the commit")
	}
	l.rows(`MATCH (l:DenseLease) WHERE l.expiresAt IS NOT NULL SET l.expiresAt = datetime()`)
}

func (l *life) clean(job *modelJob) {
	l.exits(0, l.start("clean", "--job", job.name))
	l.model.clean(job)
	l.expect(`MATCH (x {job: '` + job.name + `'}) RETURN labels(x)`)
}

// deleteMembers deletes all of the job's members, or about a third of them.
func (l *life) deleteMembers(job *modelJob) {
	all, doomed := l.random.IntN(4) == 0, []int{}
	for _, key := range l.model.keys() {
		if _, member := job.links[key]; member && (all || l.random.IntN(3) == 0) || l.model.accounts[key].ring < 0 {
			doomed = append(doomed, key)
			delete(l.model.accounts, key)
			delete(l.model.jobs[0].links, key)
			delete(l.model.jobs[1].links, key)
		}
	}
	l.rows(`MATCH (n:Account) WHERE n.key IN $keys DETACH DELETE n`, graphdb.Params{"keys": doomed})
}

func (l *life) deleteOwnNodes(job *modelJob) {
	labels := []string{graphdb.CommunityLabel, graphdb.ResultLabel, graphdb.RunLabel, graphdb.LeaseLabel}
	l.random.Shuffle(len(labels), func(i, j int) { labels[i], labels[j] = labels[j], labels[i] })
	for _, label := range labels[:1+l.random.IntN(2)] {
		l.rows(`MATCH (x:`+label+` {job: $job}) DETACH DELETE x`, graphdb.Params{"job": job.name})
		switch label {
		case graphdb.CommunityLabel:
			job.communities, job.links = nil, nil
		case graphdb.ResultLabel:
			job.listed = nil
		case graphdb.RunLabel:
			job.runs = 0
		}
	}
}

// createAccounts adds accounts to rings that have room. Some get the jobs' label from the user.
func (l *life) createAccounts(*modelJob) {
	var keys []int
	for range 8 {
		account := &modelAccount{ring: l.random.IntN(len(ringWeights["keyed"])), ownLabel: l.random.IntN(5) == 0}
		if account.labelled = account.ownLabel; len(l.model.ring(account.ring)) == ringSize {
			account.ring = -1
		}
		l.lastKey++
		l.model.accounts[l.lastKey], keys = account, append(keys, l.lastKey)
	}
	l.create(keys)
}

// reload gives every account a new node: with the user's labels only, with all
// labels, or, as a restore does, with its memberships too.
func (l *life) reload(*modelJob) {
	kind := []string{"bare", "labelled", "linked"}[l.random.IntN(3)]
	if kind == "bare" {
		for _, account := range l.model.accounts {
			account.labelled = account.ownLabel
		}
	}
	l.rows(`MATCH (n:Account) REMOVE n:Account SET n:Old`)
	keys := l.model.keys()
	l.random.Shuffle(len(keys), func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
	l.create(keys)
	l.model.jobs[1].dormant = nil // Without keys, the job cannot recognise their members in the new nodes.
	l.model.jobs[1].isReloaded = true
	if kind == "linked" {
		l.rows(`MATCH (old:Old)-[m:IN_DENSE_COMMUNITY]->(c), (n:Account {key: old.key})
			CREATE (n)-[copy:IN_DENSE_COMMUNITY]->(c) SET copy = properties(m)`)
	} else {
		l.model.jobs[0].links, l.model.jobs[1].links = nil, nil
	}
	l.rows(`MATCH (n:Old) DETACH DELETE n`)
}

// create writes accounts of the model, and their payments, to the database.
func (l *life) create(keys []int) {
	accounts := []graphdb.Params{}
	for _, key := range keys {
		accounts = append(accounts, graphdb.Params{"key": key, "ring": l.model.accounts[key].ring, "labelled": l.model.accounts[key].labelled})
	}
	l.rows(`UNWIND $accounts AS a CREATE (n:Account {key: a.key, ring: a.ring}) WITH n, a WHERE a.labelled SET n:Flagged`,
		graphdb.Params{"accounts": accounts})
	l.rows(`MATCH (a:Account), (b:Account {ring: a.ring}) WHERE a.ring >= 0 AND a.key < b.key
		MERGE (a)-[:PAID {keyed: $keyed[a.ring], keyless: $keyless[a.ring]}]->(b)`,
		graphdb.Params{"keyed": ringWeights["keyed"], "keyless": ringWeights["keyless"]})
}
