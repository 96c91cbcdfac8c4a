package console

import (
	"encoding/json"
	"errors"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
	"unicode/utf8"

	"github.com/rs/zerolog"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

const hostile = "a\x1b[2J\u009b\u202e\r\x7f\xff"

func TestSafe(t *testing.T) {
	assert.Equal(t, `a\x1b[2J\u009b\u202e\r\x7f\xff`, Safe(hostile))
	assert.Equal(t, "Zoë's 東京 👩‍🔬", Safe("Zoë's 東京 👩‍🔬"))
	assert.Equal(t, "one\n  two\\a", SafeLines("one\ntwo\a"))
	rapid.Check(t, func(t *rapid.T) {
		safe := Safe(string(rapid.SliceOf(rapid.Byte()).Draw(t, "bytes")) + rapid.String().Draw(t, "text"))
		assert.True(t, utf8.ValidString(safe))
		assert.False(t, strings.ContainsFunc(safe, IsControl))
	})
}

func TestTruncate(t *testing.T) {
	assert.Equal(t, "abcde", Truncate("abcde", 5))
	assert.Equal(t, "abc…", Truncate("abcde", 4))
	assert.Equal(t, "東…", Truncate("東京都", 4))
	assert.Equal(t, "e\u0301…", Truncate("e\u0301ab", 2))
}

func TestCount(t *testing.T) {
	for n, want := range map[int]string{0: "0", 999: "999", 1000: "1,000", -123456: "-123,456", 1234567: "1,234,567"} {
		assert.Equal(t, want, Count(n))
	}
}

func TestTableAlignsWideLettersAndDropsEmptyColumns(t *testing.T) {
	var out strings.Builder
	columns := []Column{{Title: "NAME"}, {Title: "UNUSED"}, {Title: "N", Right: true}}
	require.NoError(t, WriteTable(&out, columns, [][]string{{"東京都", "", "1"}, {"a\nb", "", "100"}}))
	assert.Equal(t, "NAME      N\n東京都    1\na\\nb    100\n", out.String())
}

func TestTerminalLogShowsControlsAsText(t *testing.T) {
	var out strings.Builder
	c := newTerminal(&out, zerolog.InfoLevel, false)
	c.Log.Warn().Str("key", hostile).Strs("keys", []string{hostile}).Err(errors.New(hostile)).Msg(hostile)
	assert.Contains(t, out.String(), `WRN a\x1b[2J`)
	assert.False(t, strings.ContainsFunc(strings.TrimSuffix(out.String(), "\n"), IsControl), "%q", out.String())
}

// recorder collects output that another goroutine writes.
type recorder struct {
	mu   sync.Mutex
	text strings.Builder
}

func (r *recorder) Write(p []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.text.Write(p)
}

// lines returns what a terminal would show.
func (r *recorder) lines() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	var lines []string
	for line := range strings.SplitSeq(r.text.String(), "\n") {
		var shown string
		for part := range strings.SplitSeq(line, "\r") {
			shown = part + shown[min(len(part), len(shown)):]
		}
		lines = append(lines, strings.TrimRight(shown, " "))
	}
	return lines
}

func TestProgressIsPeriodicJSONOffATerminal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out recorder
		p := New(&out, zerolog.InfoLevel).Progress("load", "rows")
		p.Set(5, 20)
		time.Sleep(25 * time.Second)
		p.Done()
		p.Done()
		time.Sleep(time.Minute)

		lines := out.lines()
		require.Len(t, lines, 3)
		type event struct {
			Message, Phase       string
			Done, Total, Seconds int
		}
		var got event
		require.NoError(t, json.Unmarshal([]byte(lines[1]), &got))
		assert.Equal(t, event{"progress", "load", 5, 20, 20}, got)
	})
}

func TestBarStaysBelowTheLogAndIsRemoved(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out recorder
		c := newTerminal(&out, zerolog.InfoLevel, false)
		p := c.Progress("load", "rows")
		p.Set(1500, 3000)
		time.Sleep(2100 * time.Millisecond)
		c.Log.Info().Msg("hello")

		lines := out.lines()
		assert.Regexp(t, `^\S+ INF hello$`, lines[0])
		assert.Equal(t, "load [==========          ]  50%  1,500 of 3,000 rows  2s", lines[1])
		p.Done()
		assert.Equal(t, []string{lines[0], ""}, out.lines())
	})
}

func TestProgressIsSilentAboveInfo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out recorder
		p := newTerminal(&out, zerolog.WarnLevel, false).Progress("load", "rows")
		defer p.Done()
		time.Sleep(time.Minute)
		assert.Equal(t, []string{""}, out.lines())
	})
}
