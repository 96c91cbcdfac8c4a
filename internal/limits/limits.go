// Package limits holds the sizes on which the solver and the prediction of its
// memory must agree.
package limits

const (
	// InstanceSize is the size, in pins, of the largest part of an index that
	// the solver copies for its search and its proofs.
	InstanceSize = 1 << 20
	// PinsPerNode is how many pins a node counts as in that size.
	PinsPerNode = 4
	// SemidefiniteBytes is the most memory that the semidefinite bounds hold. Only
	// the thorough effort grants the work to fill more than a tenth of it.
	SemidefiniteBytes = 64 << 20
)
