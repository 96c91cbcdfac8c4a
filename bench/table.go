package main

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
)

// A row compares one measurement of densejob with its baseline.
type row struct{ work, ours, baseline, theirs, ratio string }

func (r row) String() string {
	return "| " + strings.Join([]string{r.work, r.ours, r.baseline, r.theirs, r.ratio}, " | ") + " |"
}

func table(rows []row) string {
	var out strings.Builder
	out.WriteString("| work | densejob | baseline | its figure | densejob / baseline |\n| --- | ---: | --- | ---: | ---: |\n")
	for _, r := range rows {
		out.WriteString(r.String() + "\n")
	}
	return out.String()
}

func (b *bench) add(r row) {
	progress("%s", r)
	b.rows = append(b.rows, r)
}

func timeRow(work string, ours time.Duration, baseline string, theirs time.Duration) row {
	return row{work, seconds(ours), baseline, seconds(theirs), fmt.Sprintf("%.2f", ours.Seconds()/theirs.Seconds())}
}

func memoryRow(work string, ours int64, baseline string, theirs int64) row {
	return row{work, mebibytes(ours), baseline, mebibytes(theirs), fmt.Sprintf("%.2f", float64(ours)/float64(theirs))}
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
