package report

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/cmd/densejob/internal/console"
	"densejob/core"
	"densejob/core/risk"
	"densejob/finding"
)

func sampleRun() Run {
	return Run{
		Job: "rings", RunID: "r1", Scoring: Scoring{Score: core.Value},
		Outcome: Outcome{
			Input:      Input{Nodes: 1200, Hyperedges: 9, Pins: 18, Rank: 2, Merged: 1, Skipped: map[string]int{"self_loop": 2}},
			Seconds:    Seconds{Load: 0.5, Solve: 0.25},
			PaperRatio: true,
		},
		Communities: []finding.Finding{{
			Rank: 1, ID: "c1", Size: 3, Value: 1395, Density: 465, Algorithm: "stars", Lift: 12.5,
			Proof:   &finding.Proof{UpperBound: 1500, Gap: 0.07},
			Members: []string{"007", "b", "c"}, Contributions: []float64{395, 1395, 1000}, Names: []string{"", "Bo", "Cy"},
			Links: []finding.Link{{Members: []int{0, 1}, Weight: 395}, {Members: []int{1, 2}, Weight: 1000}},
		}, {
			Rank: 2, ID: "c2", Size: 2, Value: 0.5, Density: 0.25, Algorithm: "peel", Lift: 2,
			Members: []string{"d", "e"}, Contributions: []float64{0.5, 0.5},
			Links: []finding.Link{{Members: []int{0, 1}, Weight: 0.5}},
		}},
	}
}

// surprisingRun has a ring whose hyperedges all reach outside, and a pair that could be chance.
func surprisingRun() Run {
	ring := finding.Finding{
		Rank: 1, ID: "c1", Size: 3, Algorithm: "local", Lift: 40, Verdict: &finding.Verdict{Surprise: 7.5, Significant: true, Core: []string{"a", "c"}},
		Members: []string{"a", "b", "c"}, Contributions: []float64{0, 0, 0},
		Links: []finding.Link{{Edge: 1, Members: []int{0, 1, 2}, Outside: 1, Weight: 1}, {Edge: 2, Members: []int{1, 2}, Outside: 1, Weight: 1}},
	}
	ring.Shared = []float64{2.0 / 3, 7.0 / 6, 7.0 / 6}
	ring.Explain([]finding.Evidence{
		{Name: "d1", Kind: "Device", Weight: 1, Size: 4, Members: ring.Members}, {Name: "555", Kind: "Phone", Weight: 1, Size: 3, Members: ring.Members[1:]},
	})
	pair := finding.Finding{
		Rank: 2, ID: "c2", Size: 2, Value: 1, Density: 0.5, Algorithm: "local", Lift: 90, Verdict: &finding.Verdict{Surprise: 0.5, Core: []string{"d", "e"}},
		Members: []string{"d", "e"}, Contributions: []float64{1, 1}, Shared: []float64{1, 1}, Links: []finding.Link{{Members: []int{0, 1}, Weight: 1}},
	}
	return Run{Scoring: Scoring{Score: core.Surprise}, Outcome: Outcome{Input: Input{Rank: 4}}, Communities: []finding.Finding{ring, pair}}
}

func runWithMembers(keys ...string) Run {
	return Run{Communities: []finding.Finding{{Rank: 1, Size: len(keys), Members: keys, Names: keys}}}
}

func written(t *testing.T, format string, run Run) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, Write(&out, format, run))
	return out.String()
}

func TestJSON(t *testing.T) {
	assert.JSONEq(t, `{"schema": 1, "job": "rings", "run_id": "r1", "score": "value",
		"input": {"nodes": 1200, "hyperedges": 9, "pins": 18, "rank": 2, "merged": 1, "skipped": {"self_loop": 2}},
		"seconds": {"load": 0.5, "solve": 0.25, "write": 0}, "cut_short": false, "paper_ratio_applies": true, "more": false,
		"communities": [
			{"rank": 1, "id": "c1", "size": 3, "value": 1395, "density": 465, "algorithm": "stars", "lift": 12.5,
			 "upper_bound": 1500, "gap": 0.07, "optimal": false,
			 "members": ["007", "b", "c"], "contributions": [395, 1395, 1000], "names": ["", "Bo", "Cy"]},
			{"rank": 2, "id": "c2", "size": 2, "value": 0.5, "density": 0.25, "algorithm": "peel", "lift": 2,
			 "members": ["d", "e"], "contributions": [0.5, 0.5]}]}`, written(t, "json", sampleRun()))
}

func TestEmptyResult(t *testing.T) {
	assert.NotContains(t, written(t, "json", Run{Partitions: []Partition{{Name: "north"}}}), "null")
	assert.Contains(t, written(t, "table", Run{}), "No community")
	bySurprise := Run{Scoring: Scoring{Score: "surprise"}}
	assert.NotContains(t, written(t, "table", bySurprise), "than its degrees explain", "an empty shard was not searched")
	bySurprise.Input.Hyperedges = 3
	assert.Contains(t, written(t, "table", bySurprise), "than its degrees explain")
	assert.Contains(t, written(t, "table", Run{Scoring: Scoring{SignificantOnly: true}}), "No significant community")
	assert.Equal(t, strings.Join(csvHeader, ",")+"\n", written(t, "csv", Run{}))
}

func TestTable(t *testing.T) {
	run := sampleRun()
	run.CutShort = true
	assert.Equal(t, `RANK  SIZE  VALUE  DENSITY  BOUND   GAP   LIFT  MEMBERS
   1     3  1,395      465  1,500  7.0%  12.50  Bo, Cy, 007
   2     2    0.5     0.25                   2  d, e

Read 1,200 nodes and 9 edges; merged 1 duplicate; skipped 2 (self loop).
Time: load 0.50 s, solve 0.25 s.
`+cutShortNote+"\n", written(t, "table", run))
}

func TestSurpriseInEveryFormat(t *testing.T) {
	table, page := written(t, "table", surprisingRun()), htmlPage(t, surprisingRun())
	assert.Contains(t, table, `RANK  SIZE  SURPRISE  SIGNIFICANT  CORE  LIFT  MEMBERS  EVIDENCE
   1     3      7.50          yes     2    40  c, a, b  Device d1, Phone 555
   2     2       0.5           no     2    90  d, e
`)
	rows := written(t, "csv", surprisingRun())
	assert.Contains(t, rows, "1,c1,3,0,0,local,,,,a,,0,,40,7.5,true,Device d1 (3 of 4); Phone 555 (2 of 3),,true,false,2,")
	assert.Regexp(t, `,c,.*\n1,c1,3,0,0,local,,,,b,.*,,false,false,2,`, rows)
	assert.Contains(t, rows, "2,c2,2,1,0.5,local,,,,d,,1,,90,0.5,false,,,true,")

	texts, _ := elements(t, page)
	assert.Equal(t, []string{"1", "3", "7.50", "yes", "2", "40", "c, a, b", "Device d1, Phone 555"}, texts["td"][:8])
	assert.Equal(t, []string{"Community 1 significant", "Community 2 could be chance"}, texts["h2"])
	assert.NotRegexp(t, `(?i)heaviest|\bgap|bound|optimal|density|contribut`, table+texts["body"][0])
}

func TestReweightedValuesAreMarked(t *testing.T) {
	run := sampleRun()
	assert.NotContains(t, written(t, "table", run)+htmlPage(t, run), "new weights")
	run.Reweight = []core.Reweighting{core.ByHubs, core.BySize}
	for _, text := range []string{written(t, "table", run), htmlPage(t, run)} {
		assert.Contains(t, text, "in the new weights of --reweight hubs and size")
	}
	assert.Contains(t, written(t, "csv", run), ",hubs size,")
}

func TestTableShortensLongMemberLists(t *testing.T) {
	table := written(t, "table", runWithMembers(strings.Repeat("x", 500), "y", "z"))
	assert.Contains(t, table, "xx… +2 more\n")
}

func TestCSV(t *testing.T) {
	rest := strings.Repeat(",", 19)
	assert.Equal(t, `rank,id,size,value,density,algorithm,upper_bound,gap,optimal,member,name,contribution,partition,lift,surprise,significant,evidence,reweight,`+
		`core,at_limit,core_size,change,review,joined,left,continues,risk,known,reasons,suspect_rank,suspect_new,shared_by,shared_by_all,member_status,display_name,ancestors,pending_since
1,c1,3,1395,465,stars,1500,0.07,false,007,,395,,12.5,,,,`+rest+`
1,c1,3,1395,465,stars,1500,0.07,false,b,Bo,1395,,12.5,,,,`+rest+`
1,c1,3,1395,465,stars,1500,0.07,false,c,Cy,1000,,12.5,,,,`+rest+`
2,c2,2,0.5,0.25,peel,,,,d,,0.5,,2,,,,`+rest+`
2,c2,2,0.5,0.25,peel,,,,e,,0.5,,2,,,,`+rest+"\n", written(t, "csv", sampleRun()))
}

// reviewedRun has the text wherever a user's data can stand in news and reasons.
func reviewedRun(text string) Run {
	run := surprisingRun()
	run.Ended, run.Dismissed, run.Known = []string{"c0"}, 2, &finding.Learning{Cases: 1, Weights: []risk.Weight{{Name: "nearness"}}}
	run.Communities[0].Suspicion = &finding.Suspicion{Risk: 12, Known: 1, Reasons: []string{text}}
	run.Communities[0].News = &finding.News{
		Change: finding.Changed, Review: finding.Reopened, Unseen: true, Continues: []string{"c1", "c9"},
		Joined: []string{"a"}, Left: []string{"z"}, JoinedNames: []string{text}, LeftNames: []string{text},
	}
	run.Suspects = []finding.Suspect{{Rank: 1, Key: text, Name: text, Risk: 3, Community: "c1", New: new(true), Reasons: []string{text}, Cases: []string{text}}}
	return run
}

func TestNewsAndSuspectsInEveryFormat(t *testing.T) {
	const text = "=<script>\x1b"
	table, page, rows := written(t, "table", reviewedRun(text)), htmlPage(t, reviewedRun(text)), written(t, "csv", reviewedRun(text))
	for _, shown := range []string{table, page} {
		assert.Contains(t, shown, "Communities: 0 new, 1 reopened, 1 ended, 2 dismissed. Waiting for a decision: 0.")
		assert.Regexp(t, `(?is)changed, reopened.*joined by =.*left by =.*members of c9`, shown)
		assert.NotContains(t, shown, "\x1b")
	}
	assert.Regexp(t, `SUSPECT.*\n +1 +new +3 `, table)
	assert.Equal(t, 1, strings.Count(page, "<script"))
	assert.NotContains(t, rows, ",=")
	assert.Contains(t, rows, ",changed,reopened,true,'"+text+",c1 c9,12,1,")
	assert.Contains(t, rows, ",3,,'"+text+",1,true,,,suspect,,,\n")
}

func TestTheStoryNamesTheShape(t *testing.T) {
	for pairs, want := range map[string]string{
		"01 02 03 04 05 12":          "around one member: m0 is tied to all 5 others",
		"01 02 03 04 05 12 23 34 45": "in a web where m0 is tied to all 5 others",
		"01 02 03 12 13 23":          "all tied with all",
		"01 12 23 34":                "in a chain",
		"01 12 23 34 04":             "in a circle",
		"01 12 23 34 25":             "in a tree",
		"03 04 05 13 14 15 23 24":    "on two sides of 3 and 3",
		"01 02 12 23 34 35 45 05 14": "in a web where each is tied to about 3",
	} {
		f := finding.Finding{Closure: 0.505}
		for pair := range strings.FieldsSeq(pairs) {
			f.Links = append(f.Links, finding.Link{Members: []int{int(pair[0] - '0'), int(pair[1] - '0')}, Weight: 1})
			for len(f.Members) <= int(pair[1]-'0') {
				f.Members = append(f.Members, fmt.Sprint("m", len(f.Members)))
			}
		}
		assert.Regexp(t, want+".*50% stays inside", present(f).story())
	}
}

func TestCSVKeepsFormulasAsText(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "+49": "'+49", "-1+1": "'-1+1", "@SUM(A1)": "'@SUM(A1)", " =1": "' =1", "\tx": "'\tx",
		"'=1": "''=1", "-17": "-17", "'t Hooft": "'t Hooft", "a,\"b\"\n=c": "a,\"b\"\n=c",
	} {
		var run Run
		run.AddPartition(text, Outcome{}, runWithMembers(text).Communities)
		rows, err := csv.NewReader(strings.NewReader(written(t, "csv", run))).ReadAll()
		require.NoError(t, err)
		assert.Equal(t, []string{want, want, "", want}, rows[1][9:13])
	}
}

func TestControlCharactersNeverReachATerminal(t *testing.T) {
	const key = "\x1b[2J\u009b\u202e\x7f"
	var run Run
	run.AddPartition(key, Outcome{}, runWithMembers(key).Communities)
	for _, format := range []string{"table", "json"} {
		text := strings.ReplaceAll(written(t, format, run), "\n", "")
		assert.False(t, strings.ContainsFunc(text, console.IsControl), "%s: %q", format, text)
	}
	var back Run
	require.NoError(t, json.Unmarshal([]byte(written(t, "json", run)), &back))
	assert.Equal(t, []string{key}, back.Communities[0].Members)
}

func TestPartitionsAddUp(t *testing.T) {
	north, south := sampleRun(), sampleRun()
	north.CutShort, north.Input.Rank = true, 5
	var run Run
	run.AddPartition("north", north.Outcome, north.Communities)
	assert.True(t, run.PaperRatio)
	south.PaperRatio = false
	run.AddPartition("south", south.Outcome, south.Communities)

	assert.Equal(t, Outcome{
		Input:    Input{Nodes: 2400, Hyperedges: 18, Pins: 36, Rank: 5, Merged: 2, Skipped: map[string]int{"self_loop": 4}},
		Seconds:  Seconds{Load: 1, Solve: 0.5},
		CutShort: true,
	}, run.Outcome)
	assert.Equal(t, 2, run.Partitions[0].Input.Skipped["self_loop"])
	assert.Regexp(t, `(?m)^south +2 +2 `, written(t, "table", run))
}

func TestManualNamesEveryField(t *testing.T) {
	manual, err := os.ReadFile("../../../../docs/output.md")
	require.NoError(t, err)
	part := sampleRun()
	part.Input.Skipped = nil
	run := Run{Scoring: Scoring{Reweight: []core.Reweighting{core.ByHubs}}}
	run.AddPartition("north", part.Outcome, append(part.Communities, surprisingRun().Communities...))
	fields := slices.Clone(csvHeader)
	for _, key := range regexp.MustCompile(`"(\w+)":`).FindAllStringSubmatch(written(t, "json", run)+written(t, "json", reviewedRun("x")), -1) {
		fields = append(fields, key[1])
	}
	for _, field := range fields {
		assert.Regexp(t, "[`.]"+field+"`", string(manual))
	}
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWriteErrors(t *testing.T) {
	for _, format := range []string{"table", "json", "csv"} {
		assert.ErrorIs(t, Write(fullDisk{}, format, sampleRun()), errFull, format)
	}
	assert.ErrorContains(t, Write(fullDisk{}, "xml", Run{}), `"xml"`)
}
