// Package console writes what a person or a log collector reads while a
// command runs: log lines, progress and aligned tables.
//
// On a terminal, logs are plain sentences and progress is a bar. Anywhere else
// both are JSON lines. Text that came from a user's data cannot move the
// cursor or change the terminal's state.
package console

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/term"
)

// Console owns a command's standard error. It is safe for concurrent use.
type Console struct {
	// Log writes above the progress bar, if one is showing.
	Log zerolog.Logger

	screen   *screen       // nil unless the output is a terminal
	interval time.Duration // between two reports of progress
}

// New returns a console that writes events of at least the given level to w.
// Progress counts as information.
func New(w io.Writer, level zerolog.Level) *Console {
	if IsTerminal(w) {
		return newTerminal(w, level, os.Getenv("NO_COLOR") == "")
	}
	return &Console{
		Log:      zerolog.New(zerolog.SyncWriter(w)).Level(level).With().Timestamp().Logger(),
		interval: 10 * time.Second,
	}
}

func newTerminal(w io.Writer, level zerolog.Level, color bool) *Console {
	s := &screen{out: w}
	readable := zerolog.ConsoleWriter{
		Out: s, NoColor: !color, TimeFormat: time.TimeOnly,
		FormatMessage: func(message any) string {
			text, _ := message.(string) // nil if the event has no message
			return SafeLines(text)
		},
		FormatFieldValue: func(value any) string { return Safe(fmt.Sprintf("%s", value)) },
	}
	return &Console{
		Log:      zerolog.New(readable).Level(level).With().Timestamp().Logger(),
		screen:   s,
		interval: 250 * time.Millisecond,
	}
}

// IsTerminal reports whether w is an interactive terminal.
func IsTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// screen is a terminal whose last line may hold a status that is redrawn in
// place. It uses only carriage returns and spaces, which every terminal knows.
type screen struct {
	mu     sync.Mutex
	out    io.Writer
	status string
}

// Write prints whole lines above the status.
func (s *screen) Write(lines []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, err := io.WriteString(s.out, s.erase()+string(lines)+s.status); err != nil {
		return 0, err
	}
	return len(lines), nil
}

// show replaces the status; an empty one removes it.
func (s *screen) show(status string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// A status that wraps could not be erased.
	status = Truncate(status, s.columns()-1)
	// Progress is a courtesy: failing to draw it must not fail the run.
	_, _ = io.WriteString(s.out, s.erase()+status)
	s.status = status
}

func (s *screen) erase() string {
	if s.status == "" {
		return ""
	}
	return "\r" + spaces(Width(s.status)) + "\r"
}

func (s *screen) columns() int {
	if file, ok := s.out.(*os.File); ok {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
			return columns
		}
	}
	return 80
}
