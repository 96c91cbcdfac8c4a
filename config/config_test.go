package config

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"densejob/core"
	"densejob/internal/fault"
)

// A given holds what a user supplies. The file c.yaml, if there is one, is the config file.
type given struct {
	args  string
	env   string // NAME=value, separated by semicolons
	files map[string]string
}

func yamlFile(content string) map[string]string { return map[string]string{"c.yaml": content} }

func (g given) load(t *testing.T, groups Group) (*Settings, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); strings.HasPrefix(name, prefix) || strings.HasPrefix(name, "NEO4J_") {
			t.Setenv(name, "")
			require.NoError(t, os.Unsetenv(name))
		}
	}
	for entry := range strings.SplitSeq(g.env, ";") {
		if name, text, ok := strings.Cut(entry, "="); ok {
			t.Setenv(name, text)
		}
	}
	for name, content := range g.files {
		require.NoError(t, os.WriteFile(name, []byte(content), 0o600))
	}
	args := strings.Fields(g.args)
	if _, ok := g.files["c.yaml"]; ok {
		args = append(args, "--config=c.yaml")
	}
	flags := pflag.NewFlagSet("test", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	Declare(flags, groups)
	if err := flags.Parse(args); err != nil {
		return nil, FlagError(flags, err)
	}
	return Load(flags, groups)
}

func (g given) mustLoad(t *testing.T, groups Group) *Settings {
	t.Helper()
	s, err := g.load(t, groups)
	require.NoError(t, err)
	return s
}

func TestFlagsOverEnvironmentOverFileOverDefaults(t *testing.T) {
	s := given{
		args:  "--k 3 --node-label A --relationship R --trim=false",
		env:   "DENSEJOB_K=4;DENSEJOB_TOP=5;DENSEJOB_SEED=;NEO4J_DATABASE=b;NEO4J_USERNAME=b;DENSEJOB_USERNAME=a",
		files: yamlFile("k: 6\ntop: 7\nseed: 8\ndatabase: c\ntrim: true\nrelationship: [S, T]"),
	}.mustLoad(t, Run)
	require.Equal(t, []int{3, 5, 8, 10}, []int{s.Search.K, s.Search.Top, int(s.Search.Seed), s.KeepRuns})
	require.Equal(t, []string{"a", "b"}, []string{s.Username, s.Database})
	require.Equal(t, []string{"R"}, s.Relationships)
	require.False(t, s.Search.Trim)
	require.True(t, s.Given("seed"))
	require.False(t, s.Given("keep-runs"))
}

func TestSearchFlagsReachTheSolversOptions(t *testing.T) {
	s := given{args: "--input f --k 9 --top 2 --objective power --power 3 --connectivity tight --trim --min-size 4 " +
		"--max-overlap 0.5 --effort thorough --seed 7 --workers 3 --time-limit 2s"}.mustLoad(t, Run)
	require.Equal(t, core.Options{
		K: 9, Top: 2, Score: core.Value, Algorithm: core.Best, Objective: core.Power, Power: 3, Connectivity: core.Tight, Trim: true, MinSize: 4,
		MaxOverlap: 0.5, Effort: core.Thorough, Seed: 7, Workers: 3, TimeLimit: 2 * time.Second,
	}, s.Search)
	s = given{args: "--input f --exact-size --algorithm paper"}.mustLoad(t, Run)
	require.True(t, s.Search.ExactSize)
	require.Equal(t, core.Paper, s.Search.Algorithm)
}

func TestEverySettingHasAFieldAKeyAndAVariable(t *testing.T) {
	samples := []string{"a=1", "bolt://h", "http://h", "1/2", "7s", "7", "0.5", "true"}
	for i, def := range table {
		if def.name == "config" {
			continue
		}
		t.Run(def.name, func(t *testing.T) {
			var sample string
			for _, text := range append(samples, def.choices...) {
				if text != def.fallback && new(Settings).table()[i].parse(text) == nil {
					sample = text
				}
			}
			fields := func(g given) Settings {
				s := *g.mustLoad(t, General)
				s.values, s.ConfigFile = nil, ""
				return s
			}
			fromFile := fields(given{files: yamlFile(def.name + ": " + sample)})
			require.NotEqual(t, fields(given{}), fromFile)
			require.Equal(t, fromFile, fields(given{env: variable(def.name) + "=" + sample}))
		})
	}
}

func TestLabelsKeysAndParamsMayRepeat(t *testing.T) {
	s := given{
		args:  "--node-label A --node-label B --node-label A --hyperedge-label= --param a=x=1 --param b=[1,2]",
		files: yamlFile("node-key: [A:id, B:sku]\nhyperedge-label: H"),
	}.mustLoad(t, Run)
	require.Equal(t, [][]string{{"A", "B"}, {"A:id", "B:sku"}, nil}, [][]string{s.NodeLabels, s.NodeKeys, s.HyperedgeLabels})
	require.Equal(t, []string{"A", "A:id", ""}, []string{s.NodeLabel, s.NodeKey, s.HyperedgeLabel})
	require.Equal(t, map[string]string{"a": "x=1", "b": "[1,2]"}, s.Params)
	require.Empty(t, s.Warnings)
}

func TestALostValueIsAWarning(t *testing.T) {
	s := given{args: "--node-label A --k 3 --k 3 --weight a --weight hunter2 --param p=1 --param p=2"}.mustLoad(t, Run)
	require.Equal(t, "hunter2", s.Weight)
	require.Equal(t, []string{lostValue("--weight"), lostValue("--param p")}, s.Warnings)
}

func TestEstimateChoosesItsSourceAsRunDoes(t *testing.T) {
	for _, groups := range []Group{Run, Graph | Selection} {
		require.Equal(t, "H", given{args: "--hyperedge-label H"}.mustLoad(t, groups).HyperedgeLabel)
		s := given{args: "--query q", files: yamlFile("relationship: R\nwhere: r.x")}.mustLoad(t, groups)
		require.Empty(t, s.Where+strings.Join(s.Relationships, ""))
		s = given{args: "--query= --relationship R", files: yamlFile("each: T\nquery: q")}.mustLoad(t, groups)
		require.Empty(t, s.Each)
		for args, says := range map[string]string{
			"":                           "nothing to read",
			"--each T":                   "needs --query",
			"--query q --where w":        "--query does not go with --where",
			"--query q --param days":     "write NAME=VALUE",
			"--query q --param _ids=[1]": "a name is a letter",
		} {
			_, err := given{args: args}.load(t, groups)
			require.ErrorContains(t, err, says)
		}
	}
}

func TestKeysStayText(t *testing.T) {
	for _, g := range []given{
		{env: `DENSEJOB_EXCLUDE=007, "Doe, J",1e3`},
		{files: yamlFile(`exclude: [007, "Doe, J", 1e3]`)},
	} {
		require.Equal(t, []string{"007", "Doe, J", "1e3"}, g.mustLoad(t, General).Exclude)
	}
	require.Equal(t, []string{"a,b", "007"}, given{args: "--input f --exclude a,b --exclude 007"}.mustLoad(t, Run).Exclude)
}

func TestSizesAreReadAsKubernetesReadsThem(t *testing.T) {
	for text, want := range map[string]int64{"1000": 1000, "2G": 2e9, "2GB": 2e9, "2Gi": 2 << 30, "1.5 MiB": 3 << 19} {
		require.Equal(t, want, given{env: "DENSEJOB_MAX_MEMORY=" + text}.mustLoad(t, Rules).MaxMemory, text)
	}
}

func TestVariablesOfKubernetesServicesAreNoSettings(t *testing.T) {
	given{env: "DENSEJOB_DB_SERVICE_HOST=h;DENSEJOB_DB_PORT=tcp://h:1;DENSEJOB_PORT_7687_TCP_ADDR=h"}.mustLoad(t, General)
}

func TestInputFlagOverridesAConfigForNeo4j(t *testing.T) {
	s := given{args: "--input f", env: "NEO4J_URI=http://h", files: yamlFile("node-label: A\npartition-by: p\nshard: 1/2\npassword-file: absent")}.mustLoad(t, Run)
	require.Empty(t, s.NodeLabel+s.PartitionBy)
	require.Equal(t, Shard{0, 1}, s.Shard)
}

func TestCredentials(t *testing.T) {
	files := map[string]string{
		"secret": "\ufeff p$w \r\n",
		"aura":   "# Wait 60 seconds\r\nNEO4J_URI=neo4j+s://aura\r\nNEO4J_USERNAME=u\r\nNEO4J_PASSWORD=a$b=#\r\nNEO4J_DATABASE=\"d\"\r\nAURA_INSTANCEID=1\r\n",
	}
	const env = "NEO4J_PASSWORD=old;NEO4J_URI=bolt://old"
	for args, want := range map[string][]string{
		"":                                       {"bolt://old", "neo4j", "old", "", ""},
		"--password-file secret":                 {"bolt://old", "neo4j", " p$w ", "", ""},
		"--token-file secret":                    {"bolt://old", "neo4j", "", " p$w ", ""},
		"--credentials-file aura":                {"neo4j+s://aura", "u", "a$b=#", "", "d"},
		"--credentials-file aura --database own": {"neo4j+s://aura", "u", "a$b=#", "", "own"},
	} {
		s := given{args, env, files}.mustLoad(t, Connection)
		require.Equal(t, want, []string{s.URI, s.Username, string(s.Password), string(s.Token), s.Database}, args)
	}
}

func TestPrintedSettingsHoldNoSecret(t *testing.T) {
	s := given{args: "--node-label A --relationship R", env: "NEO4J_PASSWORD=hunter2;DENSEJOB_PUSHGATEWAY=http://u:hunter2@h"}.mustLoad(t, Run)
	encoded, err := json.Marshal(s.Password)
	require.NoError(t, err)
	require.NotContains(t, fmt.Sprintf("%v %+v %#v %s %v", s, *s, s, encoded, s.Record()), "hunter2")
	require.Equal(t, "R", s.Record()["relationship"])
	require.Equal(t, `bad "x://[hidden]@host"`, Redact(`bad "x://u:a/b@c@host"`))
}

func TestErrorsNameTheOriginAndTheRemedy(t *testing.T) {
	const graph = "--node-label A --relationship R "
	for _, c := range []struct {
		given
		want string
	}{
		{given{args: "--node-lable A"}, "unknown flag --node-lable; did you mean --node-label?"},
		{given{args: "-k 3"}, "did you mean --k?"},
		{given{args: "--k"}, "needs an argument: --k"},
		{given{args: "--k 0"}, `--k: "0" is not a whole number from 1`},
		{given{args: "--objective pair"}, `--objective: "pair" is not one of whole, pairs, power; did you mean "pairs"?`},
		{given{args: "--shard 4/4"}, "I from 0 to N-1"},
		{given{args: "--max-overlap NaN"}, "not a number"},
		{given{args: "--default-weight -1"}, "at least 0"},
		{given{args: "--max-memory lots"}, "not a size"},
		{given{args: "--job="}, "--job: a name cannot be blank"},
		{given{env: "DENSEJOB_TIMEOUT=30"}, `DENSEJOB_TIMEOUT: "30" is not a duration`},
		{given{env: "DENSEJOB_NODE_LABLE=A"}, "DENSEJOB_NODE_LABLE; did you mean DENSEJOB_NODE_LABEL?"},
		{given{env: "DENSEJOB_top=1"}, "did you mean DENSEJOB_TOP?"},
		{given{env: "NEO4J_URI=bolts://h"}, `NEO4J_URI: the scheme "bolts"`},
		{given{args: "--config absent.yaml"}, "--config: cannot read absent.yaml: no such file"},
		{given{files: yamlFile("k: 3\ndry-run:")}, `c.yaml:2: "dry-run" has no value`},
		{given{files: yamlFile("k: 3\ntop:\u00a04\njob: a")}, "line 2 has a no-break space"},
		{given{files: yamlFile("```yaml\nk: 3\n```")}, "line 1 has a Markdown fence"},
		{given{args: "--input=", files: yamlFile("node-label: A")}, "--input: the file name is empty"},
		{given{args: "--relationship="}, "an item is empty"},
		{given{args: graph + "--query q"}, "--query does not go with --relationship"},
		{given{files: yamlFile("k: 3\nwieght: w")}, `c.yaml:2: unknown key "wieght"; did you mean "weight"?`},
		{given{files: yamlFile("\nk: many")}, `k (c.yaml:2): "many" is not a whole number`},
		{given{files: yamlFile("k: [1, 2]")}, "one value, not a list"},
		{given{files: yamlFile("node-key: a\nnode_key: b")}, `c.yaml:2: "node-key" is given twice`},
		{given{files: yamlFile("neo4j:\n  uri: x")}, "c.yaml: line 1: a config file is flat"},
		{given{files: yamlFile("k: 1\n---\nk: 2")}, "second document"},
		{given{files: yamlFile("k: " + strings.Repeat("[", 100_000))}, "nested more than 32 deep"},
		{given{files: yamlFile(strings.Repeat("#", maxFileSize+1))}, "limit"},
		{given{}, "nothing to read"},
		{given{args: graph + "--input f"}, "--input does not go with --node-label"},
		{given{args: graph + "--shard 0/2"}, "needs --partition-by"},
		{given{args: graph + "--power 3 --objective pairs"}, "only with --objective power"},
		{given{args: graph + "--label A"}, "also a label of the input"},
		{given{args: graph + "--ca-file ca"}, "only with neo4j+s://"},
		{given{args: graph + "--trim", env: "DENSEJOB_EXACT_SIZE=yes"}, "DENSEJOB_EXACT_SIZE, --trim: trim and exact-size contradict"},
		{given{args: graph + "--contains a --exclude a"}, "--contains, --exclude: "},
		{given{args: "--input f --report ./f", files: map[string]string{"f": ""}}, "--report does not go with --input"},

		// Each of these holds a secret.
		{given{args: "--password=hunter2"}, "never a flag"},
		{given{args: "--token hunter2"}, "DENSEJOB_TOKEN or use --token-file"},
		{given{args: "-phunter2"}, "unknown flag -p;"},
		{given{args: "---password=hunter2"}, "two dashes"},
		{given{args: "--pushgateway http://u:hunter2@h"}, "never a flag"},
		{given{env: "NEO4J_URI=bolt://u:hunter2@h"}, "NEO4J_URI: the URI holds credentials"},
		{given{env: "NEO4J_URI=bolt://u:1/hunter2@h"}, "not an address"},
		{given{env: "NEO4J_URI=u:hunter2@h"}, "not an address"},
		{given{env: "DENSEJOB_PASWORD=hunter2"}, "did you mean DENSEJOB_PASSWORD?"},
		{given{env: "DENSEJOB_PASSWORD=hunter2;DENSEJOB_TOKEN=hunter2"}, "give only one"},
		{given{files: yamlFile("password:hunter2")}, "space after the colon"},
		{given{files: yamlFile("{password:hunter2}")}, `unknown key "password"`},
		{given{files: yamlFile("password: *hunter2")}, "quote a value"},
		{given{files: yamlFile("password: !hunter2")}, "quote it"},
		{given{args: "--config c.toml", files: map[string]string{"c.toml": "password = hunter2"}}, "line 1 is not valid TOML"},
		{given{args: "--password-file p", files: map[string]string{"p": "hunter2\nmore"}}, "on one line"},
		{given{args: "--credentials-file p", files: map[string]string{"p": "hunter2"}}, "use --password-file"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := c.load(t, Run)
			require.ErrorIs(t, err, fault.ErrSettings)
			require.ErrorContains(t, err, c.want)
			require.NotContains(t, err.Error(), "hunter2")
		})
	}
}
