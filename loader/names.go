package loader

// A HyperedgeName says what one hyperedge of the input was called. The index keeps
// no names, and merges hyperedges with the same members, so one of its hyperedges
// may have several.
type HyperedgeName struct {
	Name   string
	Kind   string  // such as the label of a hyperedge node; may be empty
	Weight float64 // its own, before any merging
}
