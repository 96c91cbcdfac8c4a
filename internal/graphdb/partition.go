package graphdb

// Partition is the nodes whose Property has the value that is written Name. The
// zero value is all nodes.
type Partition struct {
	Property, Name string

	byText bool // the value may be one that the driver cannot send
}

// PartitionParam is the parameter that [Partition.Condition] uses.
const PartitionParam = "_partition"

// Condition returns Cypher that is true if a node lies in the partition. The
// query must be given Values as [PartitionParam].
func (p Partition) Condition(node string) string {
	if p.Property == "" {
		return "true"
	}
	value := node + "." + Quote(p.Property)
	if p.byText {
		value = KeyText(value)
	}
	return value + " IN $" + PartitionParam
}

// Values returns the values that belong to the partition.
func (p Partition) Values() []any { return Spelled(p.Name) }

// Settle returns the partition in a form that finds its nodes among those with
// the labels. A name that looks like a UUID is taken for a string if any node has that.
func (p Partition) Settle(tx *Tx, labels []string) (Partition, error) {
	if !unsendable.MatchString(p.Name) {
		return p, nil
	}
	rows, err := tx.All("MATCH (n"+AnyOf(labels...)+") WHERE "+p.Condition("n")+" RETURN 1 LIMIT 1", Params{PartitionParam: p.Values()})
	p.byText = len(rows) == 0
	return p, err
}
