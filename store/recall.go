package store

import (
	"context"
	"maps"

	"densejob/database"
	"densejob/internal/graphdb"
	"densejob/internal/review"
	"densejob/store/internal/stored"
)

// Remembered is a community that a scope has published, with the decision on it, if any.
type Remembered = review.Remembered

// Recollection is what a scope remembers of its earlier runs.
type Recollection struct {
	Communities []Remembered
	Suspects    []string // The keys of the last run's suspects.
	// CoreMembers holds, by id, the keys of the core of each current community that has one.
	CoreMembers map[string][]string
	// TakenIDs holds the ids that a new community cannot get.
	TakenIDs map[string]bool
	// Carried is the Carry of the last complete result.
	Carried string
	// State is all of that in the form that the command's review takes.
	State review.State

	stored *stored.State
}

// NewID returns the id that a new community of these members would get, and takes it.
func (r Recollection) NewID(scope Scope, keys []string) string {
	id := review.Scope(scope).NewID(keys, func(id string) bool { return r.TakenIDs[id] })
	r.TakenIDs[id] = true
	return id
}

// Recall reads what the claim's scope remembers, with the members' keys as a load with the
// given node labels and keys writes them. It takes no lease and writes nothing.
func Recall(ctx context.Context, db *database.DB, claim Claim, nodeLabels, nodeKeys []string) (Recollection, error) {
	naming, err := graphdb.NewNaming(nodeLabels, nodeKeys)
	if err != nil {
		return Recollection{}, err
	}
	var state *stored.State
	err = db.Read(ctx, func(tx *graphdb.Tx) (err error) {
		state, _, err = claim.read(tx, naming)
		return err
	})
	if err != nil {
		return Recollection{}, err
	}
	return recollectionOf(state), nil
}

// read reads the scope's state. It reports whether the catalog served.
func (c Claim) read(tx *graphdb.Tx, naming graphdb.Naming) (state *stored.State, catalogued bool, err error) {
	have, catalogued, err := c.catalog().Inventory(tx, c.scope(), stored.StateLabels...)
	if err != nil {
		return nil, false, err
	}
	state, err = stored.Read(tx, have, stored.Population{Naming: naming, Partition: graphdb.Partition{Property: c.PartitionBy, Name: c.Partition}})
	return state, catalogued, err
}

func recollectionOf(state *stored.State) Recollection {
	r := Recollection{State: state.Remembered(), Carried: state.Head.Carried, CoreMembers: map[string][]string{}, stored: state}
	r.TakenIDs = maps.Clone(r.State.TakenIDs)
	for _, g := range r.State.Communities {
		if g.Standing != review.Elsewhere {
			r.Communities = append(r.Communities, g)
			r.TakenIDs[g.ID] = true
		}
	}
	for _, c := range state.Communities {
		if c.Core != nil {
			r.CoreMembers[c.Remembered.ID] = c.Core
		}
	}
	for _, s := range r.State.Suspects {
		if s.Listed {
			r.Suspects = append(r.Suspects, s.Key)
		}
	}
	return r
}
