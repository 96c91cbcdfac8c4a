package hypergraph

import "densejob/internal/bigarray"

// A weightList holds one weight for each hyperedge, in the least room that loses
// nothing: none while all are 1, and half while each is exact as a float32, as
// counts and ratings are. At most one of its slices is in use.
type weightList struct {
	narrow []float32
	wide   []float64
}

// A precision is the room that a weight needs.
type precision int

const (
	unit precision = iota
	single
	double
)

func precisionOf(w float64) precision {
	switch {
	case w == 1:
		return unit
	case float64(float32(w)) == w:
		return single
	}
	return double
}

func (l *weightList) precision() precision {
	switch {
	case l.wide != nil:
		return double
	case l.narrow != nil:
		return single
	}
	return unit
}

func (l *weightList) at(e Edge) float64 {
	switch {
	case l.narrow != nil:
		return float64(l.narrow[e])
	case l.wide != nil:
		return l.wide[e]
	}
	return 1
}

// set changes one of count weights.
func (l *weightList) set(e Edge, w float64, count int) {
	if needed := precisionOf(w); l.wide == nil && needed > l.precision() {
		l.widen(needed, count)
	}
	if l.narrow != nil {
		l.narrow[e] = float32(w)
	} else if l.wide != nil {
		l.wide[e] = w
	}
}

// widen moves the count weights to a higher precision.
func (l *weightList) widen(to precision, count int) {
	switch to {
	case single:
		l.narrow = bigarray.Make[float32](count)
		for e := range l.narrow {
			l.narrow[e] = 1
		}
	case double:
		wide := bigarray.Make[float64](count)
		for e := range Edge(count) {
			wide[e] = l.at(e)
		}
		*l = weightList{wide: wide}
	}
}

// fit cuts the list down to its first count weights, in the least precision that holds them.
func (l *weightList) fit(count int) {
	needed := unit
	for e := Edge(0); int(e) < count && needed < l.precision(); e++ {
		needed = max(needed, precisionOf(l.at(e)))
	}
	switch {
	case needed < l.precision():
		var fitted weightList
		for e := range Edge(count) {
			fitted.set(e, l.at(e), count)
		}
		*l = fitted
	case needed == single:
		l.narrow = l.narrow[:count]
	case needed == double:
		l.wide = l.wide[:count]
	}
}
