package main_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/finding"
	"densejob/internal/graphdb"
	"densejob/internal/testkit/neotest"
)

var nights = flag.Int("nights", 30, "how many random steps TestReviewAgreesWithAModel takes")

// This is a plain model of reviewing. Each family is a clique of four and one of three, which
// may merge. A group is one of its halves or both, and its value decides its rank.
type halves int

const large, small, both halves = 1, 2, 3

type group struct {
	family int
	halves halves
}

var familyWeights = []int{7, 11, 13}

func (g group) members() (all []string) {
	if g.halves&large != 0 {
		all = keys(fmt.Sprint("f", g.family, "l"), 4)
	}
	if g.halves&small != 0 {
		all = append(all, keys(fmt.Sprint("f", g.family, "s"), 3)...)
	}
	return all
}

func (g group) value() int { n := len(g.members()); return familyWeights[g.family] * n * (n - 1) / 2 }

// continuedBy reports whether more than half of the members are in another group.
func (g group) continuedBy(other group) bool {
	return g.family == other.family && (other.halves&g.halves == g.halves || g.halves == both && other.halves == large)
}

type decision struct {
	label, id string
	covers    halves
}

type reviewModel struct {
	merged     [3]bool
	decisions  [3]decision // at most one for each family
	top        int
	remembered map[string]group
	listed     []string
	notes      []string
}

// expected returns the groups of the next run, and their changes and reviews.
func (m *reviewModel) expected() (groups []group, lines []string) {
	var all []group
	for family, merged := range m.merged {
		if all = append(all, group{family, both}); !merged {
			all = append(all[:len(all)-1], group{family, large}, group{family, small})
		}
	}
	slices.SortFunc(all, func(a, b group) int { return b.value() - a.value() })
	slots := m.top
	for _, g := range all {
		review, d := finding.Review(""), m.decisions[g.family]
		switch {
		case d.covers&g.halves == 0:
		case d.label == graphdb.ConfirmedLabel:
			review = finding.Confirmed
		case d.covers&g.halves == g.halves:
			continue
		default:
			review = finding.Reopened
		}
		if review != finding.Confirmed {
			if slots--; slots < 0 {
				continue
			}
		}
		change := finding.New
		for _, old := range m.remembered {
			if old == g {
				change = finding.Same
			} else if old.continuedBy(g) && change == finding.New {
				change = finding.Changed
			}
		}
		groups, lines = append(groups, g), append(lines, fmt.Sprint(g.members(), change, " ", review))
	}
	return groups, lines
}

// extendConfirmations lets each cover a half that has joined it, unless another community has held that half.
func (m *reviewModel) extendConfirmations() {
	for family, decided := range m.decisions {
		joined := m.remembered[decided.id].halves
		for id, other := range m.remembered {
			if id != decided.id && other.family == family {
				joined &^= other.halves
			}
		}
		if decided.label == graphdb.ConfirmedLabel {
			m.decisions[family].covers |= joined
		}
	}
}

func (m *reviewModel) step(d desk, random *rand.Rand) string {
	family := random.IntN(len(m.merged))
	switch action := random.IntN(10); {
	case action < 2:
		m.top = 1 + random.IntN(5)
		return fmt.Sprint("top ", m.top)
	case action < 5:
		change := "CREATE (a)-[:LINK {w: $w}]->(b)"
		if m.merged[family] = !m.merged[family]; !m.merged[family] {
			change = "MATCH (a)-[r:LINK]-(b) DELETE r"
		}
		d.server.Exec(d.T, "MATCH (a:Item), (b:Item) WHERE a.key IN $large AND b.key IN $small "+change,
			graphdb.Params{"large": group{family, large}.members(), "small": group{family, small}.members(), "w": familyWeights[family]})
		return fmt.Sprint("merge or split ", family)
	case len(m.listed) == 0 || action == 5:
		if undone := m.decisions[family]; undone.id != "" {
			d.on(undone.id, "REMOVE c:"+undone.label)
		}
		m.decisions[family] = decision{}
		return fmt.Sprint("undo ", family)
	}
	id, label := m.listed[random.IntN(len(m.listed))], []string{graphdb.DismissedLabel, graphdb.ConfirmedLabel}[random.IntN(2)]
	g := m.remembered[id]
	if earlier := m.decisions[g.family]; earlier.id != "" {
		d.on(earlier.id, "REMOVE c:"+earlier.label)
	}
	d.on(id, "SET c:"+label+", c.note = c.id REMOVE c.reviewedKeys")
	m.decisions[g.family], m.notes = decision{label, id, g.halves}, append(m.notes, id)
	return fmt.Sprint(label, g)
}

func TestReviewAgreesWithAModel(t *testing.T) {
	d := desk{t, neotest.Shared(t), relationships + "--k 7 --effort fast --keep-runs 1 "}
	for family, weight := range familyWeights {
		links := slices.Concat(clique(group{family, large}.members()), clique(group{family, small}.members()))
		for i := range links {
			links[i].weight = float64(weight)
		}
		links.asRelationships(t, d.server)
	}
	m, random := &reviewModel{top: 3, remembered: map[string]group{}}, rand.New(rand.NewPCG(uint64(*nights), 0))
	for range *nights {
		groups, want := m.expected()
		var got []string
		run := d.run(fmt.Sprint("--top ", m.top))
		for _, c := range run.Communities {
			got = append(got, fmt.Sprint(c.Members, c.Change, " ", c.Review))
		}
		require.Equal(t, want, got)
		m.listed = nil
		for i, c := range run.Communities {
			old, known := m.remembered[c.ID]
			require.True(t, known == (c.Change != finding.New) && (!known || old.continuedBy(groups[i])), "the id of %v", groups[i])
			m.remembered[c.ID], m.listed = groups[i], append(m.listed, c.ID)
		}
		m.extendConfirmations()
		var labelled []string
		for _, decided := range m.decisions {
			if decided.id != "" {
				labelled = append(labelled, decided.id+" ["+decided.label+"]")
			}
		}
		d.expect(`MATCH (c:DenseDismissed|DenseConfirmed) RETURN c.id, [l IN labels(c) WHERE NOT l ENDS WITH 'Community']`, slices.Sorted(slices.Values(labelled))...)
		require.Equal(t, strings.Join(slices.Compact(slices.Sorted(slices.Values(m.notes))), " "),
			strings.Join(lines(t, d.server, `MATCH (c) WHERE c.note = c.id RETURN c.id`), " "))
		t.Log(m.step(d, random))
	}
}
