package main

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
)

// A row compares one measurement of densejob with its baseline.
type row struct {
	work, ours    string
	baseline      string
	theirs        string
	ratio, target string
	met           bool
}

func (r row) String() string {
	verdict := "**missed**"
	if r.met {
		verdict = "met"
	}
	return "| " + strings.Join([]string{r.work, r.ours, r.baseline, r.theirs, r.ratio, r.target, verdict}, " | ") + " |"
}

func table(rows []row) string {
	var out strings.Builder
	out.WriteString("| work | densejob | baseline | its figure | ratio | target | |\n| --- | ---: | --- | ---: | --- | --- | --- |\n")
	for _, r := range rows {
		out.WriteString(r.String() + "\n")
	}
	return out.String()
}

func (b *bench) add(r row) {
	progress("%s", r)
	b.rows = append(b.rows, r)
}

// faster is met if ours is at least target times as fast as theirs.
func faster(work string, ours time.Duration, baseline string, theirs time.Duration, target float64) row {
	ratio := theirs.Seconds() / ours.Seconds()
	return row{
		work, seconds(ours), baseline, seconds(theirs),
		fmt.Sprintf("%.2f× as fast", ratio), fmt.Sprintf("at least %g×", target), ratio >= target,
	}
}

// within is met if ours takes at most target times as long as theirs.
func within(work string, ours time.Duration, baseline string, theirs time.Duration, target float64) row {
	ratio := ours.Seconds() / theirs.Seconds()
	return row{
		work, seconds(ours), baseline, seconds(theirs),
		fmt.Sprintf("%.2f× the time", ratio), fmt.Sprintf("at most %g×", target), ratio <= target,
	}
}

// near is met if a prediction is within a quarter of the measured peak.
func near(work string, predicted, measured int64) row {
	off := float64(predicted)/float64(measured) - 1
	return row{
		work, mebibytes(predicted), "measured peak", mebibytes(measured),
		fmt.Sprintf("%+.0f%%", 100*off), "within 25%", math.Abs(off) <= 0.25,
	}
}

// fits is met if a peak of memory stays within a budget.
func fits(work string, peak int64, baseline string, budget int64) row {
	return row{
		work, mebibytes(peak), baseline, mebibytes(budget),
		fmt.Sprintf("%.2f× the budget", float64(peak)/float64(budget)), "at most 1×", peak <= budget,
	}
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.2f s", d.Seconds()) }

func mebibytes(bytes int64) string { return fmt.Sprintf("%d MiB", bytes>>20) }

// short writes 10,000,000 as 10M.
func short(n int) string {
	return strings.ReplaceAll(humanize.SIWithDigits(float64(n), 1, ""), " ", "")
}

// startBy says until when each further run may start. Even long work gets a second run,
// since the server's first is slowed by compiling.
var startBy = []time.Duration{time.Hour, 100 * time.Second, 30 * time.Second}

// shortest returns the least time that up to three runs report.
func shortest(timed func() (time.Duration, error)) (time.Duration, error) {
	best := time.Duration(math.MaxInt64)
	for run, begin := 0, time.Now(); run < len(startBy) && time.Since(begin) < startBy[run]; run++ {
		took, err := timed()
		if err != nil {
			return 0, err
		}
		best = min(best, took)
	}
	return best, nil
}

// fastest is shortest for work that is timed as a whole.
func fastest(work func() error) (time.Duration, error) {
	return shortest(func() (time.Duration, error) {
		start := time.Now()
		err := work()
		return time.Since(start), err
	})
}
