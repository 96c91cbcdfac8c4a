//go:build browser

package report

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"densejob/core"
	"densejob/finding"
)

var screenshots = flag.String("screenshots", "", "a folder in which to keep a picture of each page")

// ring returns a community whose members stand in a circle, with a hyperedge over the first four.
func ring(rank, size int) finding.Finding {
	sets := [][]int{{0, 1, 2, 3}}
	for m := 1; m < size; m++ {
		sets = append(sets, []int{m - 1, m})
	}
	f := linked(size, sets...)
	f.Rank, f.ID, f.Lift, f.Shared = rank, fmt.Sprint("id", rank), 12, f.Contributions
	for m := range f.Members {
		f.Members[m] = fmt.Sprintf("DE89-3704-%d-%04d", rank, m)
	}
	f.Verdict = &finding.Verdict{Surprise: float64(30 - rank), Significant: rank < 3, Core: f.Members}
	f.Explain([]finding.Evidence{{Name: "device-with-a-long-name-0001", Kind: "Device", Weight: 1, Size: 4, Members: f.Members[:4]}})
	return f
}

func pages() map[string]Run {
	base := Run{Job: "rings", Scoring: Scoring{Score: core.Surprise}, Date: time.Date(2026, 3, 1, 2, 17, 0, 0, time.UTC)}
	base.Input = Input{Nodes: 900, Hyperedges: 2000, Rank: 4}
	changed, reopened := ring(1, 60), ring(2, 9)
	changed.News = &finding.News{Change: finding.Changed, Joined: changed.Members[5:6], Left: []string{`<script>alert(1)</script>`}}
	reopened.News = &finding.News{Change: finding.Same, Review: finding.Reopened, Reason: "2 of its members have become known cases"}
	reopened.Cases, reopened.Cleared, reopened.PendingSince = reopened.Members[:2], reopened.Members[8:], base.Date

	reviewed := base
	reviewed.Ended, reviewed.Communities = []string{}, []finding.Finding{changed, reopened, ring(3, 5)}
	reviewed.Suspects = []finding.Suspect{{
		Rank: 1, Key: reopened.Members[2], Risk: 31, Community: reopened.ID, Shared: "Device d-17",
		Paths: [][]string{reopened.Members[:1], reopened.Members[1:2]}, Reasons: []string{strings.Repeat("linked to a known case ", 8)},
	}}
	partitioned := base
	for _, name := range []string{"north", "a-tenant-with-a-very-long-name-and-no-spaces-in-it"} {
		partitioned.AddPartition(name, base.Outcome, []finding.Finding{ring(1, 12)})
	}
	levels := base
	levels.All, levels.Top, levels.Communities = true, 1, []finding.Finding{ring(1, 12), ring(2, 6)}
	levels.Levels, levels.Parents = []Level{{2, 0.4}, {1, 0}}, []finding.Parent{{ID: "p", Level: 1, Size: 18, DisplayName: "a, b, c"}}
	return map[string]Run{"empty": base, "reviewed": reviewed, "partitioned": partitioned, "levels": levels}
}

type tab struct {
	*testing.T
	ctx context.Context
}

func newTab(t *testing.T) tab {
	// Chromium refuses its sandbox to root, as in a container. It opens only this test's own files.
	allocator, stop := chromedp.NewExecAllocator(t.Context(), append(chromedp.DefaultExecAllocatorOptions[:], chromedp.NoSandbox)...)
	t.Cleanup(stop)
	ctx, closeTab := chromedp.NewContext(allocator)
	t.Cleanup(closeTab)
	return tab{t, ctx}
}

func (b tab) do(actions ...chromedp.Action) {
	b.Helper()
	require.NoError(b, chromedp.Run(b.ctx, actions...), "these tests need Chromium or Chrome")
}

func (b tab) open(run Run) {
	path := filepath.Join(b.TempDir(), "page.html")
	require.NoError(b, os.WriteFile(path, []byte(htmlPage(b.T, run)), 0o600))
	b.do(chromedp.Navigate("file://" + path))
}

func (b tab) value(expression string) (text string) {
	b.Helper()
	b.do(chromedp.Evaluate("String("+expression+")", &text))
	return text
}

// flaws lists what is too wide for the page, cells that are squeezed tall, and labels that are too small.
const flaws = `[
	...(document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : []),
	...[...document.querySelectorAll("tr")].filter(row => row.offsetHeight > 200).map(row => "a tall row: " + row.innerText),
	...[...document.querySelectorAll("svg text")].filter(text => parseFloat(getComputedStyle(text).fontSize) *
		Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b) < 8).slice(0, 1).map(text => "a small label: " + text.textContent),
	...[...document.querySelectorAll("a")].filter(a => !document.getElementById(a.hash.slice(1))).map(a => "a dead link: " + a.hash),
]`

func TestEveryPageIsReadableOnAPhoneOnADesktopAndOnPaper(t *testing.T) {
	b := newTab(t)
	const a4 = 718 // It is the width within the default margins.
	for name, run := range pages() {
		for width, media := range map[int64]string{390: "screen", 768: "screen", 1280: "screen", a4: "print"} {
			b.do(chromedp.EmulateViewport(width, 900), emulation.SetEmulatedMedia().WithMedia(media))
			b.open(run)
			require.Empty(t, b.value(flaws), "%s at %d px", name, width)
			require.Contains(t, b.value("document.body.innerText"), "1 March 2026")
			if *screenshots != "" {
				var picture []byte
				b.do(chromedp.FullScreenshot(&picture, 100))
				require.NoError(t, os.WriteFile(filepath.Join(*screenshots, fmt.Sprint(name, width, ".png")), picture, 0o600))
			}
		}
	}
}

func TestSearchFilterSortAndCopyWorkByKeyboard(t *testing.T) {
	b := newTab(t)
	b.do(chromedp.EmulateViewport(1280, 900))
	b.open(pages()["reviewed"])
	const shown = `[...document.querySelectorAll("section.community:not([hidden])")].map(section => section.id)`
	b.do(chromedp.KeyEvent(kb.Tab + "3704-3-"))
	require.Equal(t, "c2", b.value(shown))
	b.do(chromedp.KeyEvent(strings.Repeat(kb.Backspace, 7) + kb.Tab + kb.ArrowDown))
	require.Equal(t, "c1", b.value(shown), "only that one waits for a decision")

	b.do(chromedp.KeyEvent(kb.ArrowUp + kb.Tab + kb.Enter + kb.Enter))
	require.Equal(t, "row-c2", b.value(`document.querySelector("tbody tr").id`))

	b.value(`navigator.clipboard.writeText = async text => { window.copied = text }`)
	b.do(chromedp.SendKeys("#c2 .copy", kb.Enter, chromedp.ByQuery))
	require.ElementsMatch(t, ring(3, 5).Members, strings.Split(b.value("window.copied"), "\n"))
}

func TestMarksADarkThemeAndNoScript(t *testing.T) {
	b := newTab(t)
	b.do(emulation.SetEmulatedMedia().WithFeatures([]*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: "dark"}}))
	b.open(pages()["reviewed"])
	require.Equal(t, "rgb(18, 22, 28)", b.value("getComputedStyle(document.body).backgroundColor"))
	for status, count := range map[string]string{statusCase: "2,2", statusSuspect: "1,1", statusCleared: "1,1", statusNewcomer: "1,1"} {
		require.Equal(t, count, b.value(fmt.Sprintf(`[".dot", ".members .tag"].map(kind => document.querySelectorAll(kind + ".%s").length)`, status)))
	}
	require.Contains(t, b.value(`document.querySelector(document.querySelector(".suspect-entry a").hash).textContent`), "Device d-17")
	require.Equal(t, "1", b.value("document.scripts.length"))

	b.do(emulation.SetScriptExecutionDisabled(true))
	b.open(pages()["reviewed"])
	require.Equal(t, "none", b.value(`getComputedStyle(document.querySelector(".tools")).display`))
	require.Contains(t, b.value("document.body.innerText"), "DE89-3704-3-0004")
}
