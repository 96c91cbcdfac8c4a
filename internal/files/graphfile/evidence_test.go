package graphfile

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/files/graphfile/formats"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/ingest"
)

// slowEvidence ranks every hyperedge for one community.
func slowEvidence(rows []listRow, community []string, kind string, limit, maxSize int) []Evidence {
	var all []Evidence
	for _, r := range rows {
		inside := slices.DeleteFunc(slices.Clone(community), func(key string) bool { return !slices.Contains(r.Accounts, key) })
		if size := len(slices.Compact(slices.Sorted(slices.Values(r.Accounts)))); len(inside) > 1 && size <= maxSize {
			all = append(all, Evidence{r.Device, kind, r.Weight, size, inside})
		}
	}
	score := func(e Evidence) float64 { return e.Weight * float64(len(e.Inside)*(len(e.Inside)-1)) / float64(e.Size) }
	slices.SortFunc(all, func(a, b Evidence) int { return cmp.Or(cmp.Compare(score(b), score(a)), cmp.Compare(a.Name, b.Name)) })
	return all[:min(limit, len(all))]
}

func TestEvidenceMatchesAPlainSearch(t *testing.T) {
	const maxSize = 6
	communities := [][]string{{"3", "1", "2", "0"}, {"2", "3", "4", "5", "6"}, {"absent", "7"}}
	for seed := range uint64(8) {
		rng := rand.New(rand.NewPCG(seed, 0))
		var rows []listRow
		var pinRows, incidences, weights []string
		listed := "device,accounts,weight\n"
		for e := range 60 {
			r := listRow{Device: fmt.Sprint("d", e), Weight: float64(1 + rng.IntN(3))}
			for i := range 1 + rng.IntN(10) { // with repeats
				key, weight := fmt.Sprint(rng.IntN(12)), ""
				if i == 0 {
					weight = fmt.Sprint(r.Weight)
				}
				r.Accounts, pinRows = append(r.Accounts, key), append(pinRows, fmt.Sprintf("%s,%s,%s\n", r.Device, key, weight))
				incidences = append(incidences, fmt.Sprintf(`{"edge":%q,"node":%s}`, r.Device, key))
			}
			rows, weights = append(rows, r), append(weights, fmt.Sprintf(`{"edge":%q,"weight":%g}`, r.Device, r.Weight))
			listed += fmt.Sprintf("%s,[%s],%g\n", r.Device, strings.Join(r.Accounts, ","), r.Weight)
		}
		inOrder := "hyperedge,node,weight\n" + strings.Join(pinRows, "")
		rng.Shuffle(len(pinRows), func(i, j int) { pinRows[i], pinRows[j] = pinRows[j], pinRows[i] })
		for _, file := range []struct{ kind, text string }{
			{"device", listed}, {"hyperedge", inOrder}, {"device", parquetOf(t, rows)},
			{"hyperedge", zipped(t, "hyperedge,node,weight\n"+strings.Join(pinRows, ""))},
			{"", `{"incidences":[` + strings.Join(incidences, ",") + `],"edges":[` + strings.Join(weights, ",") + "]}"},
		} {
			limit := 1 + int(seed*seed)
			got, err := ReadEvidence(t.Context(), Source{Path: writeFile(t, "x", file.text)}, ingest.Rules{MaxHyperedgeSize: maxSize},
				EvidenceRequest{Communities: communities, Limit: limit})
			require.NoError(t, err)
			require.NotEmpty(t, got[0])
			for i, community := range communities {
				require.Equal(t, slowEvidence(rows, community, file.kind, limit, maxSize), got[i], "seed %d", seed)
			}
		}
	}
}

func TestEvidenceFollowsTheRulesAndTheScore(t *testing.T) {
	path := writeFile(t, "x", "ip,user,n\nbad,a,-1\nbad,b,2\nblank,a,\nblank,b,\nwide,a,1\nwide,b,1\nwide,c,1\n")
	got, err := ReadEvidence(t.Context(), Source{Path: path, Format: source.Pins, Columns: columns("ip,user,n")},
		ingest.Rules{SkipInvalid: true, DefaultWeight: new(9.0)},
		EvidenceRequest{Communities: [][]string{{"a", "b"}}, Limit: 5, Score: func(e Evidence) float64 { return float64(e.Size) }})
	require.NoError(t, err)
	require.Equal(t, [][]Evidence{{{"wide", "ip", 1, 3, []string{"a", "b"}}, {"blank", "ip", 9, 2, []string{"a", "b"}}}}, got)
}

func TestPinsAreReadTwiceOnlyIfAHyperedgeIsScattered(t *testing.T) {
	for rows, want := range map[string]struct{ size, readings int }{
		"x,a\nx,c\nx,b\ny,a\ny,d\n":      {3, 1},
		"z,c\nx,a\nx,b\nz,d\n":           {2, 1},
		"x,c\ny,d\nx,a\nx,b\n":           {3, 2},
		"x,a\nx,b\ny,d\nx,c\n":           {3, 2},
		"x,a\nx,b\nx,b\ny,d\nx,c\nx,a\n": {3, 2},
	} {
		src, request := Source{Path: writeFile(t, "x", "hyperedge,node\n"+rows)}, EvidenceRequest{Communities: [][]string{{"a", "b"}}, Limit: 5}
		got, err := ReadEvidence(t.Context(), src, ingest.Rules{}, request)
		require.NoError(t, err)
		require.Equal(t, [][]Evidence{{{"x", "hyperedge", 1, want.size, []string{"a", "b"}}}}, got, rows)

		first := newMemberSink(newRanking(request, ingest.Rules{}))
		require.NoError(t, formats.Read(t.Context(), src, first, nil))
		_, measured := first.candidates()
		require.Equal(t, want.readings == 1, measured, rows)
	}
}

func TestInputWithoutEvidence(t *testing.T) {
	request := EvidenceRequest{Communities: [][]string{{"a", "b"}}, Limit: 5}
	for _, text := range []string{"source,target\na,b\nnot a row\n", "m\n[a, b]\n", "a,b,c\na\nb,c\n"} {
		got, err := ReadEvidence(t.Context(), Source{Path: writeFile(t, "x", text)}, ingest.Rules{}, request)
		require.NoError(t, err)
		require.Equal(t, [][]Evidence{nil}, got)
	}
	for _, path := range []string{"-", os.DevNull} {
		_, err := ReadEvidence(t.Context(), Source{Path: path}, ingest.Rules{}, request)
		require.ErrorIs(t, err, ErrReadOnce)
	}
}

func TestEvidenceKeepsNothingOfOtherRows(t *testing.T) {
	for _, rows := range []string{"hyperedge,node\nx,a\nx,b\n|e%d,n%d\n", "d,m\nx,[a, b]\n|e%d,[a, n%d]\n"} {
		start, format, _ := strings.Cut(rows, "|")
		allocations := func(n int) float64 {
			text := []byte(start)
			for i := range n {
				text = fmt.Appendf(text, format, i, i)
			}
			src := Source{Path: writeFile(t, "x", string(text))}
			return testing.AllocsPerRun(1, func() {
				got, err := ReadEvidence(t.Context(), src, ingest.Rules{}, EvidenceRequest{Communities: [][]string{{"a", "b"}}, Limit: 5})
				require.NoError(t, err)
				require.Len(t, got[0], 1)
			})
		}
		require.Less(t, allocations(52_000)-allocations(2000), 1000.0, start)
	}
}
