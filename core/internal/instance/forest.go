package instance

// forest is a union-find structure with path halving. It finds components in the
// pass that values a set. Package connectivity would walk the index instead,
// with every pin that leaves the instance; BenchmarkLinked compares the two.
type forest []int32

// newForest returns n trees of one element each.
func newForest(n int) forest {
	f := make(forest, n)
	for i := range f {
		f[i] = int32(i)
	}
	return f
}

func (f forest) root(i int32) int32 {
	for ; f[i] != i; i = f[i] {
		f[i] = f[f[i]]
	}
	return i
}

// join merges the trees of a and b, and reports whether they were apart.
func (f forest) join(a, b int32) bool {
	a, b = f.root(a), f.root(b)
	f[max(a, b)] = min(a, b)
	return a != b
}

// roots returns for each element the smallest one in its tree.
func (f forest) roots() []int32 {
	for i, parent := range f {
		f[i] = f[parent]
	}
	return f
}
