package nights

import "testing"

// ids returns the id of each node's community.
func (n night) ids() map[string]string {
	ids := map[string]string{}
	for _, c := range n.Communities {
		for _, key := range c.Members {
			ids[key] = c.ID
		}
	}
	return ids
}

// percentKept returns how many of an earlier night's nodes still have their community's id.
func percentKept(before, after night) float64 {
	earlier, later, kept := before.ids(), after.ids(), 0.0
	for key, id := range earlier {
		if later[key] == id {
			kept++
		}
	}
	return 100 * kept / float64(len(earlier))
}

// BenchmarkIDs gives every node a community, runs again, and then adds 1% of the links on
// each of ten nights. In the end it compares the result with that of a job without a past.
func BenchmarkIDs(b *testing.B) {
	const nights = 10
	eachTown(b, []string{"all"}, func(t *town) {
		nightly := len(t.waiting) / (100 + nights)
		t.grow(len(t.waiting) - nights*nightly)
		first := t.run()
		last := t.run()
		t.ReportMetric(percentKept(first, last), "%-kept-by-rerun")
		least, mean := 100.0, 0.0
		for range nights {
			t.grow(nightly)
			next := t.run()
			kept := percentKept(last, next)
			least = min(least, kept)
			mean += kept / nights
			last = next
		}
		t.ReportMetric(mean, "%-kept-mean")
		t.ReportMetric(least, "%-kept-least")
		t.ReportMetric(last.Levels[0].Modularity, "modularity")
		t.ReportMetric(t.run("--job=fresh").Levels[0].Modularity, "modularity-afresh")
	})
}
