package stored

import (
	"cmp"
	"slices"
	"time"

	"densejob/internal/graphdb"
	"densejob/internal/review"
)

// State is what one scope holds. Its keys are written as its population writes them.
type State struct {
	Scope Scope
	Population
	Head        Head
	Communities []*Community // They are current, retired or dormant.
	Parents     map[string]Parent
	Suspects    []Suspect
	Runs        []Run // The latest is first.

	verdicts verdicts
}

// A Parent is a stored DenseParentCommunity.
type Parent struct {
	Node
	Description
}

// A Description is all that is stored about a parent community.
type Description struct {
	Level, Size                 int
	DisplayName, Change, PartOf string
}

// A Run is a stored DenseRun.
type Run struct {
	Node
	RunID    string
	Sequence int64
	// IsUnfinished says that the run published in steps, and did not come to its end.
	IsUnfinished bool
	pastIDs      []string
}

// Read reads the state of an inventory's scope. If the population has no naming, Read
// takes that of the stored result.
func Read(tx *graphdb.Tx, have Inventory, population Population) (*State, error) {
	s := &State{Scope: have.Scope, Population: population}
	for _, read := range []func(*graphdb.Tx, Inventory) error{
		s.readRuns, s.readHead, s.readAllCommunities, s.readParents, s.readSuspects,
	} {
		if err := read(tx, have); err != nil {
			return nil, err
		}
	}
	return s, s.readVerdicts(tx)
}

// readRuns orders the runs by a counter, since a clock may be set back.
func (s *State) readRuns(tx *graphdb.Tx, have Inventory) error {
	past := []string{"[(x)<-[:FOUND_BY]-(c:DensePastCommunity) | c.id]"}
	err := readNodes(tx, s.Scope.Job, have.Of(graphdb.RunLabel), []string{"runId", "sequence", "complete"}, past, func(r record) {
		run := Run{Node: r.Node, RunID: r.get("runId").String(), Sequence: r.get("sequence").Int()}
		run.IsUnfinished = !r.get("complete").IsNull() && !r.get("complete").Bool()
		run.pastIDs = r.more.At(0).Strings()
		s.Runs = append(s.Runs, run)
	})
	slices.SortFunc(s.Runs, func(a, b Run) int { return cmp.Compare(b.Sequence, a.Sequence) })
	return err
}

const partOfColumn = "head([(x)-[:PART_OF]->(p:DenseParentCommunity) | p.id])"

func (s *State) readParents(tx *graphdb.Tx, have Inventory) error {
	s.Parents = map[string]Parent{}
	properties := []string{"id", "level", "size", "displayName", "change"}
	return readNodes(tx, s.Scope.Job, have.Of(graphdb.ParentLabel), properties, []string{partOfColumn}, func(r record) {
		s.Parents[r.get("id").String()] = Parent{r.Node, Description{
			Level: int(r.get("level").Int()), Size: int(r.get("size").Int()),
			DisplayName: r.get("displayName").String(), Change: r.get("change").String(), PartOf: r.more.At(0).String(),
		}}
	})
}

// Remembered returns the state as the last complete run left it, with today's decisions.
// Its first communities are those of s.Communities, in the same order.
func (s *State) Remembered() review.State {
	state := review.State{Scope: review.Scope(s.Scope), Confirmed: s.verdicts.confirmed, Cleared: s.verdicts.cleared, TakenIDs: map[string]bool{}}
	for _, c := range s.Communities {
		state.Communities = append(state.Communities, c.Remembered)
	}
	state.Communities = append(state.Communities, s.verdicts.groups...)
	for _, suspect := range s.Suspects {
		if !suspect.isFromUnfinishedRun || suspect.Decision != "" {
			state.Suspects = append(state.Suspects, suspect.Suspect)
		}
	}
	state.Suspects = append(state.Suspects, s.verdicts.suspects...)
	for _, run := range s.Runs {
		for _, id := range run.pastIDs {
			state.TakenIDs[id] = true
		}
	}
	return state
}

// utc reads a time in one zone, so that equal times print alike.
func utc(value graphdb.Value) time.Time { return value.Time().UTC() }
