package graphfile

import "densejob/internal/fault"

// A format is one kind of file.
type format struct {
	// mine reports whether the input is of this format. It consumes nothing.
	mine func(in *input) bool
	// read gives the input's records to its sink.
	read func(in *input) error
	// nodeWeights is set if the format can hold a weight for each node.
	nodeWeights bool
	// whole is set if each file numbers its own nodes, so that it cannot be part of a table.
	whole bool
}

// formats is the order in which the formats are asked: first those that their
// first bytes give away, then those known by their lines, then the tables.
var formats = []format{
	{mine: isParquet, read: readParquet},
	{mine: isOtherBinary, read: refuseOtherBinary},
	{mine: isOtherText, read: refuseOtherText},
	{mine: isHIF, read: readHIF, nodeWeights: true, whole: true},
	{mine: isMatrix, read: readMatrix, whole: true},
	{mine: isHMETIS, read: readHMETIS, nodeWeights: true, whole: true},
	{mine: isDIMACS, read: readDIMACS, nodeWeights: true, whole: true},
	{mine: isNetworkX, read: readNetworkX},
	{mine: isAPOC, read: readAPOC},
	{mine: isAdjacency, read: refuseAdjacency},
	{mine: isTriples, read: readTriples},
	{mine: isJoined, read: readJoined},
	{mine: isLists, read: readLists},
	{mine: isBaskets, read: readBaskets},
	{mine: isKONECT, read: readKONECT},
	{mine: func(*input) bool { return true }, read: readPairs},
}

func readAnyFormat(in *input) error {
	for _, f := range formats {
		switch mine := f.mine(in); {
		case in.err != nil:
			return in.err
		case mine && in.NodeWeight != "" && !f.nodeWeights:
			return fault.New(fault.ErrSettings, "of all files only HIF, hMETIS and DIMACS hold node weights; leave --node-weight out")
		case mine && f.whole && len(in.parts) > 1:
			return fault.New(fault.ErrSettings, "files of this format cannot be parts of one table; give one file as --input")
		case mine:
			return f.read(in)
		}
	}
	panic("graphfile: the last format takes any input")
}
