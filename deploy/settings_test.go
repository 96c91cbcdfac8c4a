// Package deploy_test checks the manifests, the crontab line and the compose
// file against their formats and against the job's own config loader.
package deploy_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	composeloader "github.com/compose-spec/compose-go/v2/loader"
	"github.com/compose-spec/compose-go/v2/types"
	"github.com/robfig/cron/v3"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/config"
)

var commands = map[string]config.Group{
	"run":    config.Run,
	"import": config.General | config.File | config.Graph | config.Rules | config.Connection,
}

// A process is a command line with its surroundings.
type process struct {
	args  []string          // without the program
	env   map[string]string // the only settings in the environment
	files map[string]string // contents by absolute path
}

// settings loads the settings as the binary would. Files move to a temporary
// directory, and arguments that name one move with it.
func (p process) settings(t *testing.T) *config.Settings {
	t.Helper()
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); strings.HasPrefix(name, "DENSEJOB_") || strings.HasPrefix(name, "NEO4J_") {
			t.Setenv(name, "") // restores it after the test
			require.NoError(t, os.Unsetenv(name))
		}
	}
	for name, value := range p.env {
		t.Setenv(name, value)
	}
	args := slices.Clone(p.args[1:])
	for path, content := range p.files {
		moved := filepath.Join(t.TempDir(), filepath.Base(path))
		require.NoError(t, os.WriteFile(moved, []byte(content), 0o600))
		for i := range args {
			args[i] = strings.Replace(args[i], path, moved, 1)
		}
	}

	require.Contains(t, commands, p.args[0])
	flags := pflag.NewFlagSet(p.args[0], pflag.ContinueOnError)
	config.Declare(flags, commands[p.args[0]])
	require.NoError(t, flags.Parse(args))
	require.Empty(t, flags.Args())
	settings, err := config.Load(flags, commands[p.args[0]])
	require.NoError(t, err)
	return settings
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}

// interval returns the time between two starts of a cron schedule.
func interval(t *testing.T, schedule string) time.Duration {
	t.Helper()
	parsed, err := cron.ParseStandard(schedule)
	require.NoError(t, err)
	first := parsed.Next(time.Unix(0, 0).UTC())
	return parsed.Next(first).Sub(first)
}

func TestCrontab(t *testing.T) {
	lines := slices.DeleteFunc(slices.Collect(strings.Lines(read(t, "crontab"))), func(line string) bool { return line[0] == '#' })
	require.Len(t, lines, 1)
	require.NotContains(t, lines[0], "%", "cron would end the command there")
	command, _, _ := strings.Cut(lines[0], ">")
	words := strings.Fields(command)
	require.Equal(t, "densejob", filepath.Base(words[5]))

	settings := process{args: words[6:], files: map[string]string{
		"/etc/densejob/job.yaml": configMap(t).Data["job.yaml"],
		"/etc/densejob/password": "from-a-file\n",
	}}.settings(t)
	assert.Equal(t, "from-a-file", string(settings.Password))
	assert.Positive(t, settings.Timeout)
	assert.Less(t, settings.Timeout, interval(t, strings.Join(words[:5], " ")))
}

// composeProject loads the compose file with Docker Compose's own loader, which
// refuses unknown fields.
func composeProject(t *testing.T, env types.Mapping) *types.Project {
	t.Helper()
	root, err := filepath.Abs("..")
	require.NoError(t, err)
	project, err := composeloader.LoadWithContext(t.Context(), types.ConfigDetails{
		WorkingDir: root, Environment: env,
		ConfigFiles: []types.ConfigFile{{Filename: filepath.Join(root, "docker-compose.yml")}},
	})
	require.NoError(t, err)
	return project
}

func serviceSettings(t *testing.T, service types.ServiceConfig) *config.Settings {
	t.Helper()
	return process{args: service.Command, env: service.Environment.ToMapping()}.settings(t)
}

func TestComposeRunsTheJobOnWhatItImports(t *testing.T) {
	services := composeProject(t, types.Mapping{"LOCAL_NEO4J_PASSWORD": "chosen-by-the-user"}).Services
	imported, job := serviceSettings(t, services["import"]), serviceSettings(t, services["job"])

	for _, settings := range []*config.Settings{imported, job} {
		assert.Equal(t, "bolt://neo4j:7687", settings.URI)
		assert.Equal(t, *services["neo4j"].Environment["NEO4J_AUTH"], settings.Username+"/"+string(settings.Password))
	}
	graph := func(s *config.Settings) []string {
		return append([]string{s.NodeLabel, s.NodeKey, s.Weight}, s.Relationships...)
	}
	assert.Equal(t, graph(imported), graph(job))
	mount := services["import"].Volumes[0]
	assert.FileExists(t, strings.Replace(imported.Input, mount.Target, mount.Source, 1))
}

func TestComposeRetriesACrashUntilItsLeaseHasExpired(t *testing.T) {
	job := composeProject(t, nil).Services["job"]
	policy, count, _ := strings.Cut(job.Restart, ":")
	require.Equal(t, "on-failure", policy)
	retries, err := strconv.Atoi(count)
	require.NoError(t, err)
	assert.Greater(t, 100*time.Millisecond*(1<<retries-1), serviceSettings(t, job).Lease)
}

// The image is built from what .dockerignore lets through.
func TestTheImageGetsEveryPackageOfTheCommand(t *testing.T) {
	imports, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "../cmd/densejob").Output()
	require.NoError(t, err)
	folders := regexp.MustCompile(`(?m)^densejob/(\w+)`).FindAllStringSubmatch(string(imports), -1)
	require.NotEmpty(t, folders)
	for _, folder := range folders {
		require.Contains(t, read(t, "../.dockerignore"), "\n!"+folder[1]+"\n")
	}
}

func TestComposeKeepsNeo4jOnLoopback(t *testing.T) {
	server := composeProject(t, types.Mapping{
		"LOCAL_NEO4J_PORT": "17687", "LOCAL_NEO4J_BROWSER_PORT": "17474", "LOCAL_NEO4J_VERSION": "2026.08.1",
	}).Services["neo4j"]
	assert.Equal(t, "neo4j:2026.08.1", server.Image)
	assert.Equal(t, "17687", server.Ports[0].Published)
	assert.Equal(t, "17474", server.Ports[1].Published)
	for _, port := range server.Ports {
		assert.Equal(t, "127.0.0.1", port.HostIP)
	}
	assert.NotNil(t, server.HealthCheck, "scripts/neo4j.sh waits for it")
}
