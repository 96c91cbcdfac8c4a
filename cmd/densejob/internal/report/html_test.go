package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"
	"gonum.org/v1/gonum/spatial/r2"
	"pgregory.net/rapid"

	"densejob/finding"
)

func htmlPage(t *testing.T, run Run) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, WriteHTML(t.Context(), &out, run))
	return out.String()
}

// elements parses a page as a browser does, and returns the text of each
// element by tag, and the values of each attribute by name.
func elements(t *testing.T, page string) (texts, attributes map[string][]string) {
	t.Helper()
	root, err := html.Parse(strings.NewReader(page))
	require.NoError(t, err)
	texts, attributes = map[string][]string{}, map[string][]string{}
	for node := range root.Descendants() {
		if node.Type != html.ElementNode {
			continue
		}
		var text string
		for child := range node.Descendants() {
			if child.Type == html.TextNode {
				text += child.Data
			}
		}
		texts[node.Data] = append(texts[node.Data], text)
		for _, attribute := range node.Attr {
			attributes[attribute.Key] = append(attributes[attribute.Key], attribute.Val)
		}
	}
	return texts, attributes
}

// linked returns a community of n members with a link for each set of them.
func linked(n int, sets ...[]int) finding.Finding {
	c := finding.Finding{Rank: 1, Size: n, Contributions: make([]float64, n)}
	for m := range n {
		c.Members = append(c.Members, fmt.Sprint("member ", m))
	}
	for _, set := range sets {
		c.Links = append(c.Links, finding.Link{Members: set, Weight: 1})
		for _, m := range set {
			c.Contributions[m]++
		}
	}
	return c
}

func drawn(f finding.Finding) []drawnLink { return restrict(f.Links, identity(f.Size), f.Size) }

func cliquePairs(from, to int) (pairs [][]int) {
	for v := from; v < to; v++ {
		for u := from; u < v; u++ {
			pairs = append(pairs, []int{u, v})
		}
	}
	return pairs
}

func TestPageShowsTheRunAndNeedsNothingElse(t *testing.T) {
	page := htmlPage(t, sampleRun())
	texts, attributes := elements(t, page)
	assert.Equal(t, []string{"1", "3", "1,395", "465", "1,500", "7.0%", "12.50", "Bo, Cy, 007"}, texts["td"][:8])
	assert.Equal(t, []string{"Bo", "Cy", "007", "d", "e"}, texts["text"])
	assert.Equal(t, []string{"Bo1,395", "Cy1,000", "007395"}, texts["li"][:3])
	assert.Equal(t, []string{"#c0", "#c0", "#c1", "#c1"}, attributes["href"])
	assert.Empty(t, attributes["src"])
	assert.NotRegexp(t, `url\(|@import|ZgotmplZ|NaN`, page)
	assert.Equal(t, page, htmlPage(t, sampleRun()), "the same result must give the same page")
}

func TestMarkupInNamesStaysText(t *testing.T) {
	names := []string{`<script>x()</script>`, `"><img src=x>`, `</title></svg>&amp;`}
	c := linked(3, []int{0, 1, 2})
	c.Members = names
	run := Run{Job: names[0], Question: Question{Source: names[1]}}
	run.AddPartition(names[0], Outcome{Input: Input{Rank: 3, Skipped: map[string]int{}}}, []finding.Finding{c})

	texts, attributes := elements(t, htmlPage(t, run))
	assert.Equal(t, []string{script}, texts["script"])
	assert.Empty(t, attributes["src"])
	assert.Equal(t, append([]string{"A"}, names...), texts["text"])
}

func TestPageOfAnEmptyOrCancelledRun(t *testing.T) {
	assert.Contains(t, htmlPage(t, Run{Outcome: Outcome{CutShort: true}}), "time limit")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, WriteHTML(ctx, &strings.Builder{}, sampleRun()), context.Canceled)
}

func TestOddCommunitiesAreDrawn(t *testing.T) {
	weightless := linked(3, []int{0, 1}, []int{1, 2})
	weightless.Links[0].Weight, weightless.Links[1].Weight, weightless.Contributions = 0, 0, nil
	for name, c := range map[string]finding.Finding{
		"one member": linked(1), "no links": linked(5), "no weights": weightless,
		"equal links": linked(3, []int{0, 1, 2}, []int{0, 1, 2}), "two parts": linked(5, []int{0, 1}, []int{2, 3, 4}),
	} {
		page := htmlPage(t, Run{Outcome: Outcome{Input: Input{Rank: 3}}, Communities: []finding.Finding{c}})
		assert.Equal(t, c.Size, strings.Count(page, "<circle"), name)
		assert.NotRegexp(t, `ZgotmplZ|NaN|Inf`, page, name)
	}
}

func TestLargeCommunityIsDrawnInPartAndSaysSo(t *testing.T) {
	d := draw(present(linked(400, cliquePairs(140, 400)...)), false)
	assert.Len(t, d.Dots, maxDrawnMembers)
	assert.Equal(t, "member 140", d.Dots[0].Name)
	assert.Len(t, d.Lines, maxEdgePins/2)
	assert.Contains(t, d.Caption, "Only the 250 members")
	assert.Contains(t, d.Caption, "Of 33,670 edges, 1,500 are drawn")
}

func TestLayoutKeepsClustersApart(t *testing.T) {
	const size = 40
	c := linked(2*size, slices.Concat(cliquePairs(0, size), cliquePairs(size, 2*size), [][]int{{0, size}})...)
	positions := arrange(2*size, drawn(c), 0)
	centers := []r2.Vec{centroid(positions[:size]), centroid(positions[size:])}
	for m, p := range positions {
		assert.Less(t, r2.Norm(r2.Sub(p, centers[m/size])), r2.Norm(r2.Sub(p, centers[1-m/size])), "member %d", m)
	}
}

func TestSmallPlanarCommunityIsDrawnWithoutCrossings(t *testing.T) {
	var sets [][]int
	var pairs [][2]int
	for v := range 8 {
		sets, pairs = append(sets, []int{v, (v + 1) % 8}), append(pairs, [2]int{v, (v + 1) % 8})
	}
	assert.Zero(t, crossings(pairs, arrange(8, drawn(linked(8, sets...)), 0)))
	square := []r2.Vec{{X: 0, Y: 0}, {X: 1, Y: 0}, {X: 1, Y: 1}, {X: 0, Y: 1}}
	assert.Equal(t, 1, crossings([][2]int{{0, 1}, {0, 2}, {1, 3}}, square))
}

func TestPageDrawsALimitedNumberOfCommunities(t *testing.T) {
	page := htmlPage(t, Run{Communities: slices.Repeat([]finding.Finding{linked(1)}, maxDrawings+2)})
	assert.Equal(t, maxDrawings, strings.Count(page, "<svg"))
	assert.Equal(t, 2, strings.Count(page, "not drawn"))
}

func TestNamesNeverOverlap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var positions, sizes []r2.Vec
		for range rapid.IntRange(1, 60).Draw(t, "members") {
			// A coarse grid makes many positions equal or level.
			positions = append(positions, r2.Vec{X: float64(rapid.IntRange(0, 3).Draw(t, "x")), Y: float64(rapid.IntRange(0, 3).Draw(t, "y"))})
			sizes = append(sizes, r2.Vec{X: rapid.Float64Range(28, 162).Draw(t, "width"), Y: 36})
		}
		canvas := spread(positions, sizes)
		for i, p := range positions {
			const rounding = 1e-6
			require.LessOrEqual(t, math.Abs(p.X-canvas.X/2), (canvas.X-sizes[i].X)/2+rounding)
			require.LessOrEqual(t, math.Abs(p.Y-canvas.Y/2), (canvas.Y-sizes[i].Y)/2+rounding)
			for j, q := range positions[:i] {
				if math.Abs(p.X-q.X) < (sizes[i].X+sizes[j].X)/2 && math.Abs(p.Y-q.Y) < 36 {
					t.Fatalf("boxes %d and %d overlap", i, j)
				}
			}
		}
	})
}

func TestThinningKeepsGroupsAndLightConnectors(t *testing.T) {
	c := linked(12, cliquePairs(0, 10)...)
	c.Links = append(c.Links, finding.Link{Members: []int{9, 10}, Weight: 0.1},
		finding.Link{Members: []int{10, 11}, Weight: 0.1, Outside: 1}, finding.Link{Members: []int{0, 1, 2}, Weight: 0.2})
	links := drawn(c)
	bridge, partial, group := links[45], links[46], links[47]

	groups := prioritize(links)
	kept := thin(links, groups, 12, 30)
	assert.Equal(t, []drawnLink{group}, kept[:groups])
	assert.Subset(t, kept, []drawnLink{bridge, partial})
	assert.Len(t, kept, 14) // 3 pins in the group and 13 pairs
}

func TestLongNamesKeepTheirEnds(t *testing.T) {
	assert.Equal(t, "4:0bde9d5f-60f…05:1234", shorten("4:0bde9d5f-60f4-482b-a5bd-e711cba93105:1234"))
	assert.Equal(t, "Philip Seymour Hoffman", shorten("Philip Seymour Hoffman"))
}

func TestHullLeavesOutInnerPoints(t *testing.T) {
	square := []r2.Vec{{X: 0, Y: 0}, {X: 2, Y: 0}, {X: 2, Y: 2}, {X: 0, Y: 2}}
	assert.Equal(t, square, hull(append([]r2.Vec{{X: 1, Y: 1}, {X: 1, Y: 0}}, square...)))
}

func BenchmarkDrawLargest(b *testing.B) {
	c := linked(maxDrawnMembers, cliquePairs(0, maxDrawnMembers)...)
	for b.Loop() {
		draw(present(c), false)
	}
}
