package scan

import (
	"fmt"
	"sync"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/memory"
)

// A census knows the partition of every candidate, since a query's rows say
// nothing of it. It numbers the partitions, and a node in none gets the number
// outsider. Each table is read when it is first needed.
type census struct {
	reading sync.Mutex // guards the tables
	ids     *idTable
	keys    map[string]uint32

	mu      sync.Mutex // guards the rest, and a table while it is filled
	names   []string
	numbers map[string]uint32
}

// take visits every candidate with its partition's number, one at a time.
func (c *census) take(s *session, sel *Selection, visit func(page nodePage, i int, partition uint32) error) error {
	names := []string{"collect(coalesce(" + sel.partitionName("n") + ", {}))"}
	return sel.eachNodePage(s, graphdb.Partition{}, names, func(_ *session, page nodePage) error {
		c.mu.Lock()
		defer c.mu.Unlock()
		for i := range page.len() {
			if err := visit(page, i, c.number(page.list(0).At(i))); err != nil {
				return err
			}
		}
		return nil
	})
}

func (c *census) number(name graphdb.Value) uint32 {
	if missing(name) {
		return outsider
	}
	number, known := c.numbers[name.String()]
	if !known {
		if c.numbers == nil {
			c.numbers = map[string]uint32{}
		}
		number = uint32(len(c.names))
		c.names, c.numbers[name.String()] = append(c.names, name.String()), number
	}
	return number
}

func (c *census) byID(s *session, sel *Selection) (*idTable, error) {
	c.reading.Lock()
	defer c.reading.Unlock()
	if c.ids != nil {
		return c.ids, nil
	}
	ids := new(idTable)
	err := c.take(s, sel, func(page nodePage, i int, partition uint32) error {
		ids.add(page.id(i), partition)
		return nil
	})
	if err == nil {
		ids.seal()
		c.ids = ids
	}
	return ids, err
}

func (c *census) byKey(s *session, sel *Selection) (map[string]uint32, error) {
	c.reading.Lock()
	defer c.reading.Unlock()
	if c.keys != nil {
		return c.keys, nil
	}
	keys := map[string]uint32{}
	err := c.take(s, sel, func(page nodePage, i int, partition uint32) error {
		key, usable := page.key(nil, i)
		switch other, known := keys[string(key)]; {
		case !usable:
		case !known || other == outsider:
			keys[string(key)] = partition
		case other != partition && partition != outsider:
			return fault.Mark(fault.ErrData, fmt.Errorf("the key %.60q is in both partition %.60q and %.60q, and the rows of --query "+
				"cannot say which is meant; return the nodes, or choose a --node-key that is unique across partitions",
				key, c.names[other], c.names[partition]))
		}
		return nil
	})
	if err == nil {
		c.keys = keys
	}
	return keys, err
}

// countRows counts the rows that read passes to its visitor, by partition. It
// also tells inside, one call at a time, of each row that lies in a partition.
func (q *query) countRows(read func(rowVisitor) error, inside func(name string, end graphdb.Value)) (map[string]memory.Size, error) {
	q.census.ids, q.census.keys = nil, nil
	defer func() {
		if q.census.ids = nil; q.NodeWhere == "" { // else the loads need the keys too
			q.census.keys = nil
		}
	}()
	sizes := map[string]memory.Size{}
	err := read(func(s *session, batch *rows) error {
		var partitions []uint32 // stays nil if every member counts
		if q.PartitionBy != "" || q.NodeWhere != "" {
			var err error
			if partitions, err = q.partitionsOf(s, batch); err != nil {
				return err
			}
		}
		q.census.mu.Lock()
		defer q.census.mu.Unlock()
		for row, end := range batch.ends {
			name, pins := "", end-batch.start(row)
			if partitions != nil {
				var partition uint32
				if partition, pins = batch.partitionOf(row, partitions); partition == outsider {
					continue
				}
				name = q.census.names[partition]
			}
			sizes[name] = memory.Size{Hyperedges: sizes[name].Hyperedges + 1, Pins: sizes[name].Pins + int64(pins)}
			inside(name, batch.weights[row])
		}
		return nil
	})
	return sizes, err
}

// partitionsOf returns the partition of each member, or unrelated for one that a
// load would leave out.
func (q *query) partitionsOf(s *session, batch *rows) (partitions []uint32, err error) {
	var ids *idTable
	var keys map[string]uint32
	partitions = make([]uint32, len(batch.ids))
	for i, id := range batch.ids {
		switch {
		case id != byKey && ids == nil:
			ids, err = q.census.byID(s, q.Selection)
		case id == byKey && keys == nil:
			keys, err = q.census.byKey(s, q.Selection)
		}
		if err != nil {
			return nil, err
		}
		if id != byKey {
			partitions[i] = ids.find(id)
			continue
		}
		if err := q.checkKeyForm(batch.keys[i]); err != nil {
			return nil, err
		}
		switch partition, known := keys[batch.keys[i]]; {
		case known:
			partitions[i] = partition
		case q.NodeWhere != "":
			partitions[i] = unrelated
		default:
			partitions[i] = outsider
		}
	}
	return partitions, nil
}

// partitionOf returns the partition that holds a row, and the number of the row's
// members. It returns outsider unless there are two different ones, and all lie in it.
func (r *rows) partitionOf(row int, partitions []uint32) (partition uint32, pins int) {
	first, several := -1, false
	for i := r.start(row); i < r.ends[row]; i++ {
		if partitions[i] == unrelated {
			continue
		}
		if pins++; first < 0 {
			first = i
		}
		if partitions[i] != partitions[first] {
			return outsider, 0
		}
		several = several || r.ids[i] != r.ids[first] || r.ids[i] == byKey && r.keys[i] != r.keys[first]
	}
	if !several {
		return outsider, 0
	}
	return partitions[first], pins
}
