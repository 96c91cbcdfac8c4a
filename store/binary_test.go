package store

import (
	"bytes"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

// process is the real command, running.
type process struct {
	cmd    *exec.Cmd
	stdout bytes.Buffer

	mutex  sync.Mutex
	stderr bytes.Buffer
}

func (p *process) Write(data []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.stderr.Write(data)
}

func (p *process) log() string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.stderr.String()
}

// wait returns the exit code, which is -1 after a kill.
func (p *process) wait() int {
	_ = p.cmd.Wait()
	return p.cmd.ProcessState.ExitCode()
}

func (w world) start(args ...string) *process {
	w.Helper()
	p := &process{cmd: exec.CommandContext(w.Context(), neotest.Binary(w), args...)}
	p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = w.server.Env(), &p.stdout, p
	require.NoError(w, p.cmd.Start())
	return p
}

// startThrough starts the command behind a proxy, which sends it the signal, if any, when it strikes.
func (w world) startThrough(p *proxy, signal os.Signal, args ...string) *process {
	w.Helper()
	started := make(chan *process, 1)
	if signal != nil {
		p.strike = func() { _ = (<-started).cmd.Process.Signal(signal) }
	}
	running := w.start(slices.Concat(args, []string{"--uri", w.proxy(p).uri})...)
	started <- running
	return running
}

func (w world) exits(code int, p *process) *process {
	w.Helper()
	require.Equal(w, code, p.wait(), p.log())
	return p
}

// bank is a world with two weights on each payment, "odd" and "even", so that
// runs can give two different results without any change to the user's data.
// From one to the other, a ring changes a member, a ring ends and a ring begins.
type bank struct {
	world
	data []string // the user's data at the start
}

var rung = map[string][]string{
	"odd":  {"1 54 [a b c d] [27 27 27 27]", "2 30 [f g h i] [15 15 15 15]", "abcdfghip"},
	"even": {"1 48 [j k l m] [24 24 24 24]", "2 36 [a b c e] [18 18 18 18]", "abcejklmp"},
}

func newBank(t *testing.T) bank {
	t.Helper()
	w := newWorld(t)
	w.rows(`MATCH (a:Account), (b:Account) WHERE a.key < b.key
		WITH a, b, [ring IN ['abcd', 'fghi', 'jklm', 'abce'] WHERE ring CONTAINS a.key AND ring CONTAINS b.key] AS rings
		WHERE rings <> []
		CREATE (a)-[:PAID {
			odd: CASE WHEN 'abcd' IN rings THEN 9 WHEN 'fghi' IN rings THEN 5 ELSE 1 END,
			even: CASE WHEN 'jklm' IN rings THEN 8 WHEN 'abce' IN rings THEN 6 ELSE 1 END}]->(b)`)
	w.rows(`MATCH (n:Account) WHERE n.key IN ['a', 'p'] SET n:Flagged, n.ownFlag = true`)
	b := bank{world: w}
	b.data = b.userData()
	return b
}

func job(weight string, more ...string) []string {
	return append(strings.Fields(`run --job rings --label Flagged --k 4 --top 2 --effort fast --keep-runs 1
		--node-label Account --node-key key --relationship PAID --weight `+weight), more...)
}

// userData leaves out only what the job may add: its own nodes and relationships, and its label.
func (b bank) userData() []string {
	return b.rows(`MATCH (n) WHERE none(label IN labels(n) WHERE label STARTS WITH 'Dense')
		RETURN elementId(n), [label IN labels(n) WHERE label <> 'Flagged' OR n.ownFlag], properties(n), COLLECT {
			MATCH (n)-[r:!IN_DENSE_COMMUNITY]->(m) RETURN [elementId(r), type(r), properties(r), elementId(m)] ORDER BY elementId(r) }
		ORDER BY elementId(n)`)
}

// state is all that the database holds but leases, once the command's transactions have ended.
func (b bank) state() []string {
	b.awaitIdle()
	return b.dump("NOT n:DenseLease")
}

func (w world) awaitIdle() {
	w.Helper()
	w.eventually("the command's transactions have ended", func() bool {
		return len(w.rows(`SHOW TRANSACTIONS YIELD metaData WHERE metaData.app = 'densejob'`)) == 0
	})
}

func (b bank) runs() string {
	return b.rows(`MATCH (r:DenseRun {job: 'rings'}) RETURN coalesce(max(r.sequence), 0)`)[0]
}

// holds checks that the whole result for a weight is there, written by one run, and the user's data too.
func (b bank) holds(weight string) {
	b.Helper()
	got := b.rows(`MATCH (c:DenseCommunity {job: 'rings'}) RETURN c.rank, c.value,
		COLLECT { MATCH (c)<-[:IN_DENSE_COMMUNITY]-(n) RETURN n.key ORDER BY n.key }, [(c)<-[m:IN_DENSE_COMMUNITY]-() | m.contribution]
		ORDER BY c.rank`)
	require.Equal(b, rung[weight], append(got, b.labelled("Flagged")))
	b.expect(`MATCH (h:DenseResult {job: 'rings'}), (:DenseCommunity {runId: h.runId})-[:FOUND_BY]->(r:DenseRun {runId: h.runId})
		RETURN r.sequence, count(*)`, b.runs()+" 2")
	require.Equal(b, b.data, b.userData())
}

func (w world) leaseIsFree() {
	w.Helper()
	w.expect(`MATCH (l:DenseLease) RETURN l.holder`)
}

func (w world) awaitExpiry() {
	w.Helper()
	w.eventually("the lease has expired", func() bool {
		return len(w.rows(`MATCH (l:DenseLease) WHERE l.expiresAt > datetime.realtime() RETURN l`)) == 0
	})
}
