package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"densejob/internal/files/graphfile/source"
)

// ListColumns says where a table holds its hyperedges as lists.
type ListColumns struct {
	Members      int
	Name, Weight int // -1 if there is none
	Note         string
}

// Chosen returns the columns in the order of --columns.
func (c ListColumns) Chosen() []int { return []int{c.Name, c.Members, c.Weight} }

// WantsLists reports whether a table's columns of lists are what is to be read, and
// not mere attributes of its pairs.
func WantsLists(h Heading, holdLists []int, src source.Source) bool {
	if len(holdLists) == 0 || !src.FormatIs("", source.Pins) {
		return src.Format == source.Lists
	}
	isList := func(i int) bool { return slices.Contains(holdLists, i) }
	shape, keys := KnownColumns(h.Names)
	if len(src.Columns) > 0 {
		chosen, err := ChosenColumns(h.Names, src.Columns, h.Width)
		if err != nil {
			return len(src.Columns) == 1 // either reader says what is wrong
		}
		if len(chosen) < 2 || keys == nil || !slices.Equal(keys[:2], chosen[:2]) {
			shape = ""
		}
		keys = chosen
	}
	switch {
	case keys == nil:
		return src.Format == "" || len(holdLists) == 1 && holdLists[0] > 0
	case len(keys) == 1:
		return isList(keys[0])
	case isList(keys[0]):
		return src.Format == "" && shape == "" && h.Numeric(keys[1])
	}
	return isList(keys[1]) && cmp.Or(src.Format, shape) != source.Edges
}

// NamesMembers reports whether a heading is a known name for a column of a hyperedge's members.
func NamesMembers(name string) bool {
	return slices.Contains([]string{"members", "nodes", "hyperedge", "edge"}, canonical(name))
}

var errNoLists = errors.New(`no column holds lists such as [a, b, c], or in a text file "a,b,c"; export them so, in pandas after .map(list), ` +
	"or give --format baskets if a row holds nothing but the members of one hyperedge")

// ChooseList picks the columns of a list, its name and its weight, given those that
// hold lists. It follows --columns, or else the header and what the columns hold.
func ChooseList(h Heading, holdLists []int, src source.Source) (ListColumns, error) {
	if len(holdLists) == 0 {
		return ListColumns{}, errNoLists
	}
	if len(src.Columns) > 0 {
		return chosenList(h, holdLists, src.Columns)
	}
	if at := slices.IndexFunc(holdLists, func(i int) bool { return NamesMembers(h.Name(i)) }); at >= 0 {
		holdLists = holdLists[at : at+1]
	}
	if len(holdLists) == 1 {
		return BesideList(h, holdLists[0]), nil
	}
	return ListColumns{}, fmt.Errorf("the columns %s and %s both hold lists; give --columns [NAME,]LIST[,WEIGHT] to pick one",
		h.FlagValue(holdLists[0]), h.FlagValue(holdLists[1]))
}

// chosenList takes the column before the list as its name, and the one after it as its weight.
func chosenList(h Heading, holdLists []int, names []string) (ListColumns, error) {
	columns, err := ChosenColumns(h.Names, names, h.Width)
	if err != nil {
		return ListColumns{}, err
	}
	isList := func(i int) bool { return slices.Contains(holdLists, i) }
	at := slices.IndexFunc(columns, isList)
	if at < 0 || at > 1 || len(columns) > at+2 || slices.ContainsFunc(columns[at+1:], isList) {
		return ListColumns{}, source.ColumnsError("takes [NAME,]LIST[,WEIGHT], in that order and with one column of lists")
	}
	c := ListColumns{Members: columns[at], Name: -1, Weight: -1}
	if at == 1 {
		c.Name = columns[0]
	}
	if at+1 < len(columns) {
		c.Weight = columns[at+1]
	} else if at == 1 && IsWeightName(h.Name(c.Name)) {
		c.Name, c.Weight = -1, c.Name
	}
	return c, nil
}

// identifierName matches the heading of a column of numbers that are names.
var identifierName = regexp.MustCompile(`(?i)^(hyperedge|edge|name|key)$|(^|[\s_.])id$|(?-i:[a-z](Id|ID))$`)

// quantityName matches the heading of a column of numbers that are no names.
var quantityName = regexp.MustCompile(`(?i)(^|[^a-z])(n|w|count|amount|total|sum|score|freq|frequency|weight)($|[^a-z])`)

// BesideList finds the name and the weight among the other columns. Without a
// header, a number after the list is the weight.
func BesideList(h Heading, members int) ListColumns {
	c := ListColumns{Members: members, Name: -1, Weight: -1}
	var texts, numbers []int
	for i := range min(h.Width, MaxColumns) {
		switch name := h.Name(i); {
		case i == members || name == "" && h.Names != nil: // row names
		case c.Weight < 0 && (IsWeightName(name) || h.Names == nil && i == members+1 && h.Numeric(i)):
			c.Weight = i
		case h.Numeric(i) && !identifierName.MatchString(name):
			numbers = append(numbers, i)
		default:
			texts = append(texts, i)
		}
	}
	if len(texts) > 0 {
		c.Name = texts[0]
	}
	isQuantity := func(i int) bool { return quantityName.MatchString(h.Name(i)) }
	numbered := c.Name < 0 && len(numbers) > 0 && !isQuantity(numbers[0]) && (numbers[0] < members || c.Weight < 0)
	if numbered {
		c.Name, numbers = numbers[0], numbers[1:]
	}
	// Other numbers before the list are as likely to be ids, so they are not offered as weights.
	offered := slices.IndexFunc(numbers, isQuantity)
	if offered < 0 {
		offered = slices.IndexFunc(numbers, func(i int) bool { return i > members })
	}
	switch {
	case c.Weight < 0 && offered >= 0:
		c.Note = fmt.Sprintf("the column %s is not used and every weight is 1; if it is the weight, give --columns %s",
			h.FlagValue(numbers[offered]), h.FlagValue(c.Name, members, numbers[offered]))
	case c.Weight < 0 && (numbered || len(numbers) > 0):
		c.Note = fmt.Sprintf("the column %s names the hyperedges and every weight is 1; give --columns %s to confirm, "+
			`or put the heading "weight" above the weights`, h.FlagValue(c.Name), h.FlagValue(c.Name, members))
	case len(texts) > 1:
		c.Note = fmt.Sprintf("the lists in the column %s were read as hyperedges; give --columns %s to confirm, "+
			"or --columns SOURCE,TARGET if a row is an edge", h.FlagValue(members), h.FlagValue(c.Chosen()...))
	}
	return c
}

var plainName = regexp.MustCompile(`^\pL[\pL\pN_.]{0,59}$`)

// FlagValue writes columns as --columns takes them: by name where that needs no
// quotes, or else by position. It leaves out those that are -1.
func (h Heading) FlagValue(columns ...int) string {
	var names, positions []string
	for _, i := range columns {
		if i >= 0 {
			positions = append(positions, strconv.Itoa(i+1))
			if name := h.Name(i); plainName.MatchString(name) && len(PositionsOf(h.Names, name)) == 1 {
				names = append(names, name)
			}
		}
	}
	if len(names) < len(positions) {
		names = positions
	}
	return strings.Join(names, ",")
}
