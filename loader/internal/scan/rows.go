package scan

import (
	"fmt"
	"slices"
	"strconv"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// A layout is the columns in which the user's query gives a hyperedge.
type layout struct {
	pair     bool // source and target, in place of members
	weighted bool
	// The columns name and kind are read only for the hyperedges of a lookup.
	named, kinded bool
}

// layoutOf refuses a further column unless there is a weight, as it is then most
// likely the weight under another name.
func layoutOf(columns []string) (layout, error) {
	has := func(name string) bool { return slices.Contains(columns, name) }
	y := layout{weighted: has("weight"), named: has("name"), kinded: has("kind")}
	others := slices.DeleteFunc(slices.Clone(columns), func(name string) bool { return name == "name" || name == "kind" })
	switch {
	case has("members") && (y.weighted || len(others) == 1):
		return y, nil
	case has("source") && has("target") && (y.weighted || len(others) == 2):
		y.pair = true
		return y, nil
	}
	return layout{}, fault.Mark(fault.ErrSettings, fmt.Errorf("--query returns the columns %q, but must return members, or source "+
		"and target, and optionally weight, name and kind; name them as in RETURN [a, b] AS members, r.amount AS weight", columns))
}

// A row travels as a list of items, so that many rows can be joined into one list.
// The type of an item says what it is:
//
//	integer   a member, by its id
//	string    a member, by its key
//	list      a member that is neither, by the name of its type
//	boolean   stands for members that are not a list
//	float     the weight, which ends the row
//	map       likewise, holding a weight that is no number
//
// So a node's properties never travel. In Cypher, coalesce with null hides a
// value's type from the compiler, which would refuse id() of a string.
func (y layout) items(end string) string {
	member := func(x string) string {
		return fmt.Sprintf("CASE WHEN %[1]s IS :: NODE NOT NULL THEN id(coalesce(%[1]s, null)) "+
			"ELSE coalesce(%s, [valueType(%[1]s)]) END", x, graphdb.KeyText(x))
	}
	if y.pair {
		return fmt.Sprintf("[%s, %s, %s]", member("source"), member("target"), end)
	}
	return fmt.Sprintf("CASE WHEN members IS :: LIST<ANY> NOT NULL THEN [_m IN coalesce(members, null) | %s] ELSE [false] END + [%s]",
		member("_m"), end)
}

// weightItem is the usual end of a row.
func (y layout) weightItem() string {
	if !y.weighted {
		return "1.0"
	}
	return "CASE WHEN weight IS :: INTEGER NOT NULL | FLOAT NOT NULL THEN toFloatOrNull(weight) ELSE {weight: weight} END"
}

// byKey stands in rows.ids for a member that is given by its key.
const byKey = -1

// rows is a batch of a query's rows.
type rows struct {
	ids     []int64  // by member
	keys    []string // by member, up to the last that is given by its key
	ends    []int    // by row, in ids
	weights []graphdb.Value
	before  int // the number of rows before these, or -1 if the rows have no order
}

func (r *rows) start(row int) int {
	if row == 0 {
		return 0
	}
	return r.ends[row-1]
}

func (r *rows) addKey(key string) {
	r.keys = append(append(r.keys, make([]string, len(r.ids)-len(r.keys))...), key)
	r.ids = append(r.ids, byKey)
}

func (r *rows) end(weight graphdb.Value) {
	r.ends, r.weights = append(r.ends, len(r.ids)), append(r.weights, weight)
}

// addItems decodes whole rows.
func (r *rows) addItems(items graphdb.Value) error {
	r.ids = slices.Grow(r.ids, items.Len())
	for i := range items.Len() {
		switch item := items.At(i); item.Kind() {
		case graphdb.Integer:
			r.ids = append(r.ids, item.Int())
		case graphdb.Text:
			r.addKey(item.String())
		case graphdb.Float:
			r.end(item)
		case graphdb.Map:
			r.end(item.Get("weight"))
		case graphdb.List:
			return r.badMember(item.At(0).String())
		default:
			return r.notAList()
		}
	}
	return nil
}

// addRecord takes a row as the user's query returned it.
func (r *rows) addRecord(y layout, record graphdb.Row) error {
	members := []graphdb.Value{record.Get("source"), record.Get("target")}
	if list := record.Get("members"); !y.pair {
		if list.Kind() != graphdb.List {
			return r.notAList()
		}
		members = members[:0]
		for i := range list.Len() {
			members = append(members, list.At(i))
		}
	}
	for _, member := range members {
		switch id, isNode := member.NodeID(); {
		case isNode:
			r.ids = append(r.ids, id)
		case member.IsKey():
			r.addKey(member.String())
		case member.IsNull():
			return r.badMember("NULL")
		default:
			return r.badMember(fmt.Sprintf("%.40q", member))
		}
	}
	r.end(record.Get("weight"))
	return nil
}

func (r *rows) name(row int) string {
	if r.before < 0 {
		return "a row of --query"
	}
	return "row " + strconv.Itoa(r.before+row+1) + " of --query"
}

func (r *rows) notAList() error {
	return fault.New(fault.ErrData, r.name(len(r.ends))+": members is not a list; return a list of nodes or of their keys")
}

func (r *rows) badMember(what string) error {
	problem := "a member is " + what + ", but must be a node or its key: " + graphdb.KeyTypes
	if what == "NULL" {
		problem = "a member or its key is missing; set it, or leave the node out in the query"
	}
	return fault.New(fault.ErrData, r.name(len(r.ends))+": "+problem)
}

// A rowVisitor takes a batch of rows. It may use the session that it is given.
type rowVisitor func(*session, *rows) error

// stream visits, in batches, the rows of a query that sends a record for each.
// The server holds one row at a time. As the transaction is busy sending, the
// visitor gets another.
func (s *session) stream(query string, params graphdb.Params, batch rows, add func(*rows, graphdb.Row) error, visit rowVisitor) error {
	return s.tx.Beside(func(tx *graphdb.Tx) error {
		beside := newSession(tx, s.batches, s.params)
		err := s.tx.Each(query, params, func(record graphdb.Row) error {
			if err := add(&batch, record); err != nil || len(batch.ids)+len(batch.ends) < s.batches.page {
				return err
			}
			full := batch
			if batch = (rows{before: full.before}); batch.before >= 0 {
				batch.before += len(full.ends)
			}
			return visit(beside, &full)
		})
		if err != nil {
			return err
		}
		return visit(beside, &batch)
	})
}

func addItemsOf(batch *rows, record graphdb.Row) error { return batch.addItems(record.At(0)) }
