package model

// Forest is a union-find structure with path halving.
type Forest []int32

// NewForest returns n trees of one element each.
func NewForest(n int) Forest {
	f := make(Forest, n)
	for i := range f {
		f[i] = int32(i)
	}
	return f
}

func (f Forest) root(i int32) int32 {
	for ; f[i] != i; i = f[i] {
		f[i] = f[f[i]]
	}
	return i
}

// Join merges the trees of a and b, and reports whether they were apart.
func (f Forest) Join(a, b int32) bool {
	a, b = f.root(a), f.root(b)
	f[max(a, b)] = min(a, b)
	return a != b
}

// Roots returns for each element the smallest one in its tree.
func (f Forest) Roots() []int32 {
	for i, parent := range f {
		f[i] = f[parent]
	}
	return f
}
