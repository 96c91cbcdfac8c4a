package console

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
)

const barWidth = 20

// Progress reports on one phase at regular intervals, so a short phase prints
// nothing and a stalled one still shows its elapsed time.
type Progress struct {
	console     *Console
	phase, unit string
	started     time.Time
	done, total atomic.Int64
	stop        func()
}

// Progress starts reporting on a phase, such as "load", that counts a unit,
// such as "hyperedges". The caller must call Done.
func (c *Console) Progress(phase, unit string) *Progress {
	p := &Progress{console: c, phase: phase, unit: unit, started: time.Now()}
	quit := make(chan struct{})
	var reporter sync.WaitGroup
	p.stop = sync.OnceFunc(func() {
		close(quit)
		reporter.Wait()
	})
	if c.Log.GetLevel() <= zerolog.InfoLevel {
		reporter.Go(func() { p.reportUntil(quit) })
	}
	return p
}

// Set records how much is done out of total, which is 0 if unknown. It is
// cheap and safe for concurrent use.
func (p *Progress) Set(done, total int64) {
	p.done.Store(done)
	p.total.Store(total)
}

// Done ends the reports and removes the bar. It may be called more than once.
func (p *Progress) Done() { p.stop() }

func (p *Progress) reportUntil(quit <-chan struct{}) {
	ticker := time.NewTicker(p.console.interval)
	defer ticker.Stop()
	if s := p.console.screen; s != nil {
		defer s.show("")
	}
	for {
		select {
		case <-quit:
			return
		case <-ticker.C:
			p.report(time.Since(p.started).Truncate(time.Second))
		}
	}
}

func (p *Progress) report(elapsed time.Duration) {
	done, total := p.done.Load(), p.total.Load()
	if s := p.console.screen; s != nil {
		s.show(Safe(p.phase) + " " + gauge(done, total, p.unit) + elapsed.String())
		return
	}
	event := p.console.Log.Info().Str("phase", p.phase).Int64("done", done)
	if total > 0 {
		event.Int64("total", total)
	}
	event.Str("unit", p.unit).Float64("seconds", elapsed.Seconds()).Msg("progress")
}

func gauge(done, total int64, unit string) string {
	switch {
	case total > 0:
		share := max(0, min(1, float64(done)/float64(total)))
		filled := int(share * barWidth)
		return fmt.Sprintf("[%s%s] %3d%%  %s of %s %s  ",
			strings.Repeat("=", filled), spaces(barWidth-filled), int(share*100), Count(done), Count(total), unit)
	case done > 0:
		return Count(done) + " " + unit + "  "
	default:
		return ""
	}
}
