//go:build cluster && linux

// Package cluster_test runs the manifests under a real Kubernetes API server and
// its controllers, against a real Neo4j and Pushgateway. `make test-cluster` runs it.
package cluster_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	batchv1 "k8s.io/api/batch/v1"

	"densejob/internal/testkit/neotest"
)

func TestMain(m *testing.M) { neotest.Main(m) }

const (
	tenants  = 16
	complete = "Complete: CompletionsReached"
)

// manifest returns a file of deploy/, with each old text in pairs replaced by the new one that follows it.
func manifest(t *testing.T, file string, pairs ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("..", file))
	require.NoError(t, err)
	for pair := range slices.Chunk(pairs, 2) {
		require.Contains(t, string(content), pair[0])
	}
	return strings.NewReplacer(pairs...).Replace(string(content))
}

// buildImage returns the static binary that the Dockerfile would put in the image.
func buildImage(t *testing.T) string {
	t.Helper()
	require.Contains(t, manifest(t, "../Dockerfile"), fmt.Sprintf("ENTRYPOINT [%q]", entrypoint))
	binary := filepath.Join(t.TempDir(), "densejob")
	build := exec.CommandContext(t.Context(), "go", "build", "-o", binary, "../../cmd/densejob")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	output, err := build.CombinedOutput()
	require.NoError(t, err, string(output))
	return binary
}

// A site is a namespace under the restricted policy, with a database and a Pushgateway.
type site struct {
	kubelet
	server  *neotest.Server
	gateway string
}

// newSite creates the ConfigMap and the Secret, which differ from the shipped ones
// in their addresses, their login, and the given replacements in the settings.
func newSite(t *testing.T, api *controlPlane, binary string, replacements ...string) *site {
	t.Helper()
	name := strings.ToLower(strings.ReplaceAll(filepath.Base(t.Name()), "_", "-"))
	s := &site{kubelet{api: api, namespace: name, binary: binary}, neotest.Shared(t), neotest.Pushgateway(t)}
	require.NoError(t, api.create("/api/v1/namespaces", fmt.Sprintf(`metadata: {name: %s, labels: {
  pod-security.kubernetes.io/enforce: restricted, pod-security.kubernetes.io/warn: restricted}}`, name)))
	require.NoError(t, api.create(s.core("secrets"), manifest(t, "secret.yaml", "replace-me", s.server.Password)))
	require.NoError(t, api.create(s.core("configmaps"), manifest(t, "config.yaml", append(replacements,
		"neo4j+s://neo4j.example.com:7687", s.server.URI, "username: densejob", "username: "+s.server.Username,
		"http://pushgateway.monitoring.svc:9091", s.gateway)...)))
	await(t, "the service account that pods need", func() bool {
		_, err := api.request("GET", s.core("serviceaccounts/default"), "", nil)
		return err == nil
	})

	// Each tenant has 60 accounts, with payments of its own pattern.
	s.server.Exec(t, fmt.Sprintf(`UNWIND range(1, %d) AS tenant UNWIND range(1, 60) AS i
		CREATE (:Account {iban: toString(tenant) + '-' + toString(i), tenant: 't' + toString(tenant), n: tenant * 100 + i})`, tenants))
	s.server.Exec(t, `MATCH (a:Account), (b:Account {tenant: a.tenant}) WHERE a.n < b.n AND (a.n * a.n + 7 * a.n * b.n + b.n) % 101 < 6
		CREATE (a)-[:PAID {amount: 1 + (a.n + b.n) % 9}]->(b)`)
	return s
}

// published returns every community with its members, as sorted text.
func (s *site) published(t *testing.T) (communities []string) {
	t.Helper()
	for _, row := range s.server.Exec(t, `MATCH (a:DenseMember)-[m:IN_DENSE_COMMUNITY]->(c:DenseCommunity) WITH a, m, c ORDER BY a.iban
		WITH c, collect([a.iban, m.contribution]) AS members RETURN [c.job, c.partition, c.rank, c.id, c.value, c.upperBound, members]`) {
		communities = append(communities, row.At(0).String())
	}
	slices.Sort(communities)
	return communities
}

// ofOneProcess returns what a single process publishes with the ConfigMap's
// settings and the given flags, and then removes that.
func (s *site) ofOneProcess(t *testing.T, job string, flags ...string) []string {
	t.Helper()
	run := func(args ...string) {
		cmd := exec.CommandContext(t.Context(), s.binary, append(args, "--job", job)...)
		cmd.Env = s.server.Env()
		output, err := cmd.CombinedOutput()
		require.NoError(t, err, string(output))
	}
	run(append(strings.Fields("run --node-label Account --node-key iban --relationship PAID --weight amount --k 25 --top 10"), flags...)...)
	want := s.published(t)
	require.NotEmpty(t, want)
	run("clean")
	require.Empty(t, s.published(t))
	return want
}

func (s *site) runShards(t *testing.T) string {
	t.Helper()
	require.NoError(t, s.api.create(s.batch("jobs"), manifest(t, "shards.yaml")))
	return s.runJob(t)
}

func TestCluster(t *testing.T) {
	api, binary := startControlPlane(t), buildImage(t)

	t.Run("four shards publish what one process would", func(t *testing.T) {
		s := newSite(t, api, binary)
		want := s.ofOneProcess(t, "tenants", "--partition-by", "tenant")
		require.Equal(t, complete, s.runShards(t))
		assert.Equal(t, map[string][]int{"0": {0}, "1": {0}, "2": {0}, "3": {0}}, s.exits)
		assert.Equal(t, want, s.published(t))

		var reported float64
		for _, shard := range []string{"0/4", "1/4", "2/4", "3/4"} {
			communities := neotest.Scrape(t, s.gateway, "tenants", shard)["communities"]
			assert.Positive(t, communities, shard)
			reported += communities
		}
		assert.EqualValues(t, len(want), reported, "each partition is solved once")
	})

	t.Run("a killed and a crashed shard are retried", func(t *testing.T) {
		s := newSite(t, api, binary)
		want := s.ofOneProcess(t, "tenants", "--partition-by", "tenant")
		s.faults = map[string]syscall.Signal{"1": syscall.SIGKILL, "2": syscall.SIGSEGV}
		require.Equal(t, complete, s.runShards(t))
		for index, exits := range s.exits {
			s.exits[index] = slices.Compact(exits) // 6 recurs until the dead pod's lease has expired
		}
		assert.Equal(t, map[string][]int{"0": {0}, "1": {137, 6, 0}, "2": {134, 6, 0}, "3": {0}}, s.exits)
		assert.Equal(t, want, s.published(t))
	})

	t.Run("bad settings fail the job once", func(t *testing.T) {
		s := newSite(t, api, binary, "weight: amount", "wieght: amount")
		require.Equal(t, "Failed: PodFailurePolicy", s.runShards(t))
		require.NotEmpty(t, s.exits)
		for index, exits := range s.exits {
			assert.Equal(t, []int{2}, exits, index)
		}
		assert.Empty(t, s.published(t))
	})

	t.Run("bad data fails one shard once", func(t *testing.T) {
		s := newSite(t, api, binary)
		want := s.ofOneProcess(t, "tenants", "--partition-by", "tenant")
		s.server.Exec(t, `CREATE (:Account {iban: 'x', tenant: 'bad'})-[:PAID {amount: -1}]->(:Account {iban: 'y', tenant: 'bad'})`)
		require.Equal(t, "Failed: FailedIndexes", s.runShards(t))
		assert.ElementsMatch(t, [][]int{{0}, {0}, {0}, {3}}, [][]int{s.exits["0"], s.exits["1"], s.exits["2"], s.exits["3"]})
		assert.Equal(t, want, s.published(t))
	})

	t.Run("the cronjob publishes after a crash", func(t *testing.T) {
		s := newSite(t, api, binary, "top: 10", "top: 10\n    lease: 5s") // over before the first retry
		want := s.ofOneProcess(t, "default")
		// The controller makes up for a start that it seems to have missed a minute ago.
		due := time.Now().UTC().Add(-time.Minute)
		require.NoError(t, api.create(s.batch("cronjobs"), manifest(t, "cronjob.yaml", "17 2 * * *", due.Format("4 15 * * *"))))
		require.NoError(t, api.patchStatus(s.batch("cronjobs/densejob"), fmt.Appendf(nil, `{"lastScheduleTime": %q}`, due.AddDate(0, 0, -1).Format(time.RFC3339))))
		s.faults = map[string]syscall.Signal{"": syscall.SIGSEGV}
		require.Equal(t, complete, s.runJob(t))
		assert.Equal(t, map[string][]int{"": {134, 0}}, s.exits)
		assert.Equal(t, want, s.published(t))
		assert.Len(t, get[batchv1.JobList](t, api, s.batch("jobs")).Items, 1)
	})

	t.Run("the restricted policy is in force", func(t *testing.T) {
		s := newSite(t, api, binary)
		require.ErrorContains(t, api.create(s.core("pods"), "metadata: {name: plain}\nspec: {containers: [{name: c, image: i}]}"), "violates PodSecurity")
	})
}
