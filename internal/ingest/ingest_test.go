package ingest

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/memory"
)

type record struct {
	members string // keys, separated by spaces
	weight  Weight
}

func node(t *testing.T, c *Collector, key string) hypergraph.Node {
	t.Helper()
	v, _, err := c.Node([]byte(key))
	require.NoError(t, err)
	return v
}

func collectWhole(t *testing.T, rules Rules, records []record) (*Graph, error) {
	t.Helper()
	c := New(rules)
	for _, r := range records {
		var members []hypergraph.Node
		for key := range strings.FieldsSeq(r.members) {
			members = append(members, node(t, c, key))
		}
		if err := c.Add(members, r.weight); err != nil {
			return nil, err
		}
	}
	return c.Finish(t.Context())
}

// collectPins gives the records pin by pin, shuffled.
func collectPins(t *testing.T, rules Rules, records []record) (*Graph, error) {
	t.Helper()
	type pin struct {
		edge int
		key  string
	}
	var pins []pin
	for e, r := range records {
		for key := range strings.FieldsSeq(r.members) {
			pins = append(pins, pin{e, key})
		}
	}
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(pins), func(i, j int) { pins[i], pins[j] = pins[j], pins[i] })
	c := New(rules)
	for _, p := range pins {
		if err := c.AddPin([]byte(strconv.Itoa(p.edge)), node(t, c, p.key), records[p.edge].weight); err != nil {
			return nil, err
		}
	}
	return c.Finish(t.Context())
}

func contents(g *Graph) map[string]float64 {
	sets := map[string]float64{}
	for e := range hypergraph.Edge(g.Index.Edges()) {
		var keys []string
		for _, v := range g.Index.Members(e) {
			keys = append(keys, g.Key(v))
		}
		sets[strings.Join(keys, " ")] = g.Index.Weight(e)
	}
	return sets
}

func TestInputRules(t *testing.T) {
	type sets = map[string]float64
	one := Number(1)
	invalid := []record{{"a b", one}, {"a c", Number(-1)}, {"a d", Number(math.NaN())}, {"a e", Number(math.Inf(1))}, {"a f", ParseWeight([]byte("x"))}}
	for name, tc := range map[string]struct {
		rules   Rules
		records []record
		want    sets
		skipped map[string]int
		err     string
	}{
		"sum":             {records: []record{{"a b", one}, {"b a", Number(2)}, {"a b a", one}}, want: sets{"a b": 4}},
		"max":             {rules: Rules{KeepMax: true}, records: []record{{"a b", one}, {"b a", Number(2)}}, want: sets{"a b": 2}},
		"zero connects":   {records: []record{{"a b", Number(0)}, {"b c", Number(1)}}, want: sets{"a b": 0, "b c": 1}},
		"too small":       {records: []record{{"a b", one}, {"c c", one}, {"d", Weight{}}}, want: sets{"a b": 1}, skipped: map[string]int{"self_loop": 1, "too_small": 1}},
		"too large":       {rules: Rules{MaxHyperedgeSize: 2}, records: []record{{"a b a", one}, {"a b c", one}}, want: sets{"a b": 1}, skipped: map[string]int{"too_large": 1}},
		"default weight":  {rules: Rules{DefaultWeight: new(2.5)}, records: []record{{"a b", Weight{}}}, want: sets{"a b": 2.5}},
		"missing weight":  {rules: Rules{SkipInvalid: true}, records: []record{{"a b", Weight{}}}, err: "--default-weight"},
		"skipped invalid": {rules: Rules{SkipInvalid: true}, records: invalid, want: sets{"a b": 1}, skipped: map[string]int{"invalid_weight": 4}},
		"negative":        {records: invalid[1:2], err: "-1 is negative"},
		"NaN":             {records: invalid[2:3], err: "NaN is not finite"},
		"infinite":        {records: invalid[3:4], err: "Inf is not finite"},
		"text":            {records: invalid[4:], err: `"x" is not a number; correct it, or give --invalid-weights skip`},
		"huge":            {records: []record{{"a b", Number(1e200)}}, err: "1e+200"},
		"empty":           {records: []record{{"a a", one}}, err: "no usable hyperedge (skipped: 1 self_loop)"},
		"allowed empty":   {rules: Rules{AllowEmpty: true}, want: sets{}},
	} {
		t.Run(name, func(t *testing.T) {
			for _, collect := range []func(*testing.T, Rules, []record) (*Graph, error){collectWhole, collectPins} {
				g, err := collect(t, tc.rules, tc.records)
				if tc.err != "" {
					require.ErrorIs(t, err, fault.ErrData)
					require.ErrorContains(t, err, tc.err)
					continue
				}
				require.NoError(t, err)
				require.Equal(t, tc.want, contents(g))
				require.Len(t, g.Skipped, len(tc.skipped))
				require.Subset(t, g.Skipped, tc.skipped)
			}
		})
	}
}

func TestParseWeight(t *testing.T) {
	for text, want := range map[string]Weight{"12": Number(12), " 0.5 ": Number(0.5), "1e3": Number(1000), "+2": Number(2), " ": {}, "12345678901234567890": Number(12345678901234567890)} {
		require.Equal(t, want, ParseWeight([]byte(text)), text)
	}
	for _, text := range []string{"0x10p0", "1_000", "1,5", ".", "1.2.3", "nan", "Infinity", "1e999", "-2"} {
		require.True(t, ParseWeight([]byte(text)).invalid(), text)
	}
}

func TestShortDecimalsAgreeWithStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 100_000 {
		text := strconv.FormatFloat(rng.Float64()*math.Pow10(rng.IntN(12)), 'f', rng.IntN(14), 64)
		want, err := strconv.ParseFloat(text, 64)
		if got := ParseWeight([]byte(text)); err != nil || got != Number(want) {
			t.Fatalf("%s was read as %v", text, got.value)
		}
	}
}

func TestNumbersFollowKeysInAnyRowOrder(t *testing.T) {
	keys := []string{"7", "b", "10", "007", "long-prefix-a", "long-prefix-b"}
	rng := rand.New(rand.NewPCG(3, 4))
	records := []record{{"alone", Number(1)}}
	for range 60 {
		p := rng.Perm(len(keys))
		records = append(records, record{keys[p[0]] + " " + keys[p[1]] + " " + keys[p[rng.IntN(3)]], Number(rng.Float64())})
	}
	first, err := collectWhole(t, Rules{}, records)
	require.NoError(t, err)
	slices.Reverse(records)
	second, err := collectPins(t, Rules{}, records)
	require.NoError(t, err)
	require.Equal(t, first.Index, second.Index)

	require.Equal(t, len(keys), first.Index.Nodes())
	for want, key := range keys {
		v, found := second.Find(key)
		require.True(t, found)
		require.EqualValues(t, want, v)
	}
	_, found := first.Find("alone")
	require.False(t, found)
}

func TestPinsOfOneHyperedgeMustAgreeOnItsWeight(t *testing.T) {
	c := New(Rules{SkipInvalid: true})
	require.NoError(t, c.AddPin([]byte("e"), node(t, c, "a"), Weight{}))
	require.NoError(t, c.AddPin([]byte("f"), node(t, c, "a"), Number(-1)))
	require.NoError(t, c.AddPin([]byte("e"), node(t, c, "b"), Number(2)))
	require.NoError(t, c.AddPin([]byte("f"), node(t, c, "c"), Number(5)))
	require.ErrorContains(t, c.AddPin([]byte("e"), node(t, c, "c"), Number(3)), `"e" has the weight 3 here and 2 earlier`)
	g, err := c.Finish(t.Context())
	require.NoError(t, err)
	require.Equal(t, map[string]float64{"a b": 2}, contents(g))
}

func TestNodeWeights(t *testing.T) {
	c := New(Rules{SkipInvalid: true})
	require.NoError(t, c.SetNodeWeight(node(t, c, "z"), Number(4)))
	require.NoError(t, c.SetNodeWeight(node(t, c, "y"), Number(0)))
	require.NoError(t, c.SetNodeWeight(node(t, c, "b"), Number(-1)))
	require.NoError(t, c.Add([]hypergraph.Node{node(t, c, "a"), node(t, c, "b")}, Number(1)))
	g, err := c.Finish(t.Context())
	require.NoError(t, err)
	require.Equal(t, 3, g.Index.Nodes())
	require.Equal(t, "z", g.Key(2))
	require.EqualValues(t, 0, Provisional(g, 2))
	require.Equal(t, []float64{0, 0, 4}, []float64{g.Index.NodeWeight(0), g.Index.NodeWeight(1), g.Index.NodeWeight(2)})
	require.Equal(t, map[string]int{"invalid_node_weight": 1}, g.Skipped)

	c = New(Rules{})
	require.ErrorIs(t, c.SetNodeWeight(node(t, c, "a"), Number(-1)), fault.ErrData)
}

func TestWarnings(t *testing.T) {
	for rows, want := range map[string]string{
		"a b,b c,c b,b a,c c":  "--duplicates max",
		"a b,b c,b a":          "",
		"a b,b c,c a":          "",
		"a b,b a,a b c":        "",
		"7 007,7 8.0":          "",
		"7 8,7.0 9":            `"7" and "7.0"`,
		"0xAB c,0xab d":        `"0xAB" and "0xab"`,
		"caf\u00e9 cafe\u0301": `"cafe\u0301"`,
		"a #N/A":               "missing value",
	} {
		var records []record
		for members := range strings.SplitSeq(rows, ",") {
			records = append(records, record{members, Number(1)})
		}
		g, err := collectWhole(t, Rules{}, records)
		require.NoError(t, err)
		require.Equal(t, want == "", g.Warnings == nil, rows)
		require.Contains(t, strings.Join(g.Warnings, ""), want, rows)
	}
	g, err := collectWhole(t, Rules{KeepMax: true}, []record{{"a b", Number(1)}, {"b a", Number(1)}})
	require.NoError(t, err)
	require.Empty(t, g.Warnings)
}

func TestMemoryLimitRefusesSoonAfterItIsPassed(t *testing.T) {
	const fits = 600_000 // on the way, a whole input of half as many would not
	c := New(Rules{MaxMemory: memory.Size{Nodes: 2, Hyperedges: fits, Pins: 2 * fits, KeyBytes: 2}.Need(memory.Work{})})
	pair := []hypergraph.Node{node(t, c, "a"), node(t, c, "b")}
	for range fits {
		require.NoError(t, c.Add(pair, Number(1)))
	}
	var err error
	for i := 0; err == nil && i < checkEvery; i++ {
		err = c.Add(pair, Number(1))
	}
	require.ErrorIs(t, err, fault.ErrTooLarge)
}

func TestMemoryLimitCoversTheSolveOfTheMergedInput(t *testing.T) {
	const nodes = 30_000
	finish := func(distinct int, bySurprise bool) error {
		c := New(Rules{MaxMemory: 40 << 20, BySurprise: bySurprise})
		for i := range nodes {
			v := i % distinct
			require.NoError(t, c.Add([]hypergraph.Node{node(t, c, strconv.Itoa(v)), node(t, c, strconv.Itoa(v+1))}, Number(1)))
		}
		_, err := c.Finish(t.Context())
		return err
	}
	require.NoError(t, finish(10, false))
	require.ErrorIs(t, finish(nodes, false), fault.ErrTooLarge)
	require.NoError(t, finish(nodes, true), "surprise proves nothing")
}

func TestFinishReportsTheCauseOfCancellation(t *testing.T) {
	cause := errors.New("stopped")
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(cause)
	_, err := New(Rules{AllowEmpty: true}).Finish(ctx)
	require.ErrorIs(t, err, cause)
}
