package graphfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// listColumns says where a table holds its hyperedges as lists.
type listColumns struct {
	members      int
	name, weight int // -1 if there is none
	note         string
}

func (c listColumns) contents(h heading) Contents {
	if c.name < 0 {
		return Contents{Hyperedges: true}
	}
	return Contents{Hyperedges: true, Named: true, NamesRepeat: true, Kind: h.name(c.name)}
}

// chosen returns the columns in the order of --columns.
func (c listColumns) chosen() []int { return []int{c.name, c.members, c.weight} }

// wantsLists reports whether a table's columns of lists are what is to be read, and
// not mere attributes of its pairs.
func wantsLists(h heading, holdLists []int, src Source) bool {
	if len(holdLists) == 0 || !src.formatIs("", pins) {
		return src.Format == lists
	}
	isList := func(i int) bool { return slices.Contains(holdLists, i) }
	shape, keys := knownColumns(h.names)
	if len(src.Columns) > 0 {
		chosen, err := chosenColumns(h.names, src.Columns, h.width)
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
		return src.Format == "" && shape == "" && h.numeric(keys[1])
	}
	return isList(keys[1]) && cmp.Or(src.Format, shape) != edges
}

func namesMembers(name string) bool {
	return slices.Contains([]string{"members", "nodes", "hyperedge", "edge"}, canonical(name))
}

var errNoLists = errors.New(`no column holds lists such as [a, b, c], or in a text file "a,b,c"; export them so, in pandas after .map(list), ` +
	"or give --format baskets if a row holds nothing but the members of one hyperedge")

// chooseList follows --columns, or else the header and what the columns hold.
func chooseList(h heading, holdLists []int, src Source) (listColumns, error) {
	if len(holdLists) == 0 {
		return listColumns{}, errNoLists
	}
	if len(src.Columns) > 0 {
		return chosenList(h, holdLists, src.Columns)
	}
	if at := slices.IndexFunc(holdLists, func(i int) bool { return namesMembers(h.name(i)) }); at >= 0 {
		holdLists = holdLists[at : at+1]
	}
	if len(holdLists) == 1 {
		return besideList(h, holdLists[0]), nil
	}
	return listColumns{}, fmt.Errorf("the columns %s and %s both hold lists; give --columns [NAME,]LIST[,WEIGHT] to pick one",
		h.flagValue(holdLists[0]), h.flagValue(holdLists[1]))
}

// chosenList takes the column before the list as its name, and the one after it as its weight.
func chosenList(h heading, holdLists []int, names []string) (listColumns, error) {
	columns, err := chosenColumns(h.names, names, h.width)
	if err != nil {
		return listColumns{}, err
	}
	isList := func(i int) bool { return slices.Contains(holdLists, i) }
	at := slices.IndexFunc(columns, isList)
	if at < 0 || at > 1 || len(columns) > at+2 || slices.ContainsFunc(columns[at+1:], isList) {
		return listColumns{}, columnsError("takes [NAME,]LIST[,WEIGHT], in that order and with one column of lists")
	}
	c := listColumns{members: columns[at], name: -1, weight: -1}
	if at == 1 {
		c.name = columns[0]
	}
	if at+1 < len(columns) {
		c.weight = columns[at+1]
	} else if at == 1 && isWeightName(h.name(c.name)) {
		c.name, c.weight = -1, c.name
	}
	return c, nil
}

// identifierName matches the heading of a column of numbers that are names.
var identifierName = regexp.MustCompile(`(?i)^(hyperedge|edge|name|key)$|(^|[\s_.])id$|(?-i:[a-z](Id|ID))$`)

// quantityName matches the heading of a column of numbers that are no names.
var quantityName = regexp.MustCompile(`(?i)(^|[^a-z])(n|w|count|amount|total|sum|score|freq|frequency|weight)($|[^a-z])`)

// besideList finds the name and the weight among the other columns. Without a
// header, a number after the list is the weight.
func besideList(h heading, members int) listColumns {
	c := listColumns{members: members, name: -1, weight: -1}
	var texts, numbers []int
	for i := range min(h.width, maxColumns) {
		switch name := h.name(i); {
		case i == members || name == "" && h.names != nil: // row names
		case c.weight < 0 && (isWeightName(name) || h.names == nil && i == members+1 && h.numeric(i)):
			c.weight = i
		case h.numeric(i) && !identifierName.MatchString(name):
			numbers = append(numbers, i)
		default:
			texts = append(texts, i)
		}
	}
	if len(texts) > 0 {
		c.name = texts[0]
	}
	isQuantity := func(i int) bool { return quantityName.MatchString(h.name(i)) }
	numbered := c.name < 0 && len(numbers) > 0 && !isQuantity(numbers[0]) && (numbers[0] < members || c.weight < 0)
	if numbered {
		c.name, numbers = numbers[0], numbers[1:]
	}
	// Other numbers before the list are as likely to be ids, so they are not offered as weights.
	offered := slices.IndexFunc(numbers, isQuantity)
	if offered < 0 {
		offered = slices.IndexFunc(numbers, func(i int) bool { return i > members })
	}
	switch {
	case c.weight < 0 && offered >= 0:
		c.note = fmt.Sprintf("the column %s is not used and every weight is 1; if it is the weight, give --columns %s",
			h.flagValue(numbers[offered]), h.flagValue(c.name, members, numbers[offered]))
	case c.weight < 0 && (numbered || len(numbers) > 0):
		c.note = fmt.Sprintf("the column %s names the hyperedges and every weight is 1; give --columns %s to confirm, "+
			`or put the heading "weight" above the weights`, h.flagValue(c.name), h.flagValue(c.name, members))
	case len(texts) > 1:
		c.note = fmt.Sprintf("the lists in the column %s were read as hyperedges; give --columns %s to confirm, "+
			"or --columns SOURCE,TARGET if a row is an edge", h.flagValue(members), h.flagValue(c.chosen()...))
	}
	return c
}

var plainName = regexp.MustCompile(`^\pL[\pL\pN_.]{0,59}$`)

// flagValue writes columns as --columns takes them: by name where that needs no
// quotes, or else by position. It leaves out those that are -1.
func (h heading) flagValue(columns ...int) string {
	var names, positions []string
	for _, i := range columns {
		if i >= 0 {
			positions = append(positions, strconv.Itoa(i+1))
			if name := h.name(i); plainName.MatchString(name) && len(positionsOf(h.names, name)) == 1 {
				names = append(names, name)
			}
		}
	}
	if len(names) < len(positions) {
		names = positions
	}
	return strings.Join(names, ",")
}
