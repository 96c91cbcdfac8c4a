package finding

// Parent is a coarser community that holds whole communities of the level below it.
// Only a run that gives every node a community has parents.
type Parent struct {
	Partition *string `json:"partition,omitempty"`
	ID        string  `json:"id"`
	// Level is 1 for a parent of findings, 2 for a parent of those parents, and so on.
	Level int `json:"level"`
	// Size counts the nodes in it.
	Size        int    `json:"size"`
	DisplayName string `json:"display_name"`
	// Named holds the keys of the nodes whose names are in the display name.
	Named []string `json:"-"`
	// Parent is the id of the community that holds it. It is empty on the coarsest level.
	Parent string `json:"parent,omitempty"`
	// Change is empty in a run on a file, which has no earlier run to compare with.
	Change Change `json:"change,omitempty"`
}
