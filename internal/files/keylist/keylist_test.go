package keylist

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/fault"
)

type graph []string

func (g graph) Nodes() int                   { return len(g) }
func (g graph) Key(v hypergraph.Node) string { return g[v] }
func (g graph) Find(key string) (hypergraph.Node, bool) {
	at := slices.Index(g, key)
	return hypergraph.Node(max(at, 0)), at >= 0
}

func read(t *testing.T, text string) (*List, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "keys.csv")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return Read(t.Context(), "--known-file", path, nil)
}

func TestTheColumnOfKeysIsFound(t *testing.T) {
	accounts := graph{"a1", "a2", "a3", "7"}
	for _, text := range []string{
		"a1\na3\na9\n",
		"date,reason,account\n2024-01-02,mule,a1\n2024-01-03,\"card, stolen\",a3\n2024-01-04,,a9\n",
		"Blocked in May\naccount;amount\na1;7\na3;12,50\na9;3\n",
		",account,fraud\n0,a1,1\n1,a3,1\n2,a9,1\n",
		"a1\tmule\na3\t\"two\nlines\"\na9\tmule\n",
	} {
		list, err := read(t, text)
		require.NoError(t, err, text)
		nodes, err := list.In(accounts)
		require.NoError(t, err, text)
		require.Equal(t, []hypergraph.Node{0, 2}, nodes, text)
		require.Equal(t, []string{"a9"}, list.Missing(), text)
	}
}

func TestATableInDoubtIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"account,fraud\na1,1\na2,0\na3,0\n":               `verdicts ["0" "1"]`,
		"a1,TRUE\na2,FALSE\na3,TRUE\n":                    "verdicts",
		"account,class\na1,1\na2,2\na3,unknown\na4,2\n":   "verdicts",
		"account,note,fraud\na1,a,x\na2,b,\na3,c,x\n":     "verdicts",
		"account,status\na1,confirmed\na2,cleared\na3,\n": "verdicts",
		"payer,payee\na1,a2\na3,a1\n":                     "columns 1 and 2 both hold keys",
	} {
		list, err := read(t, text)
		if err == nil {
			_, err = list.In(graph{"a1", "a2", "a3"})
		}
		require.ErrorIs(t, err, fault.ErrSettings, text)
		require.ErrorContains(t, err, want, text)
	}
}

func TestAMissingKeyIsShownBesideItsNearMatch(t *testing.T) {
	for listed, held := range map[string]string{
		"0xAB12": "0xab12", "Jose\u0301": "Jos\u00e9", "42": "Account:42", "123": "000123", "ACC-77": "acct_77", "1e+05": "100000",
		"0x" + strings.Repeat("f", 40): strings.Repeat("F", 40),
	} {
		list, err := Read(t.Context(), "", "", []string{"!other", listed})
		require.NoError(t, err)
		for _, partition := range []graph{{"x"}, {"y", held}} {
			_, err = list.In(partition)
			require.NoError(t, err)
		}
		require.Equal(t, nearMiss{listed, held, list.near.sameSpelling}, list.near)
		require.Contains(t, list.Example("advice"), "where the input has")
	}
}

func TestAnotherPrefixIsNoHintWhileOtherKeysMatch(t *testing.T) {
	list, err := Read(t.Context(), "", "", []string{"a1", "a2"})
	require.NoError(t, err)
	_, err = list.In(graph{"a1", "b2"})
	require.NoError(t, err)
	require.Equal(t, `one is "a2", and advice`, list.Example("advice"))
}
