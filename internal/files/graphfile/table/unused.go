package table

import (
	"fmt"
	"slices"

	"densejob/internal/files/graphfile/scan"
)

// When the header alone has picked a pair of columns, one of the others may have been
// meant. Each function here that returns a warning returns "" if it sees no sign of that.

// unusedColumns returns the columns that have a heading and are not read.
func unusedColumns(h Heading, used []int) (unused []int) {
	for i, name := range h.Names[:min(len(h.Names), MaxColumns)] {
		if name != "" && !slices.Contains(used, i) {
			unused = append(unused, i)
		}
	}
	return unused
}

// periodWarning doubts the headings start and end, or from and to, above numbers or
// dates, since they also name a period of time.
func periodWarning(h Heading, c PairColumns, used []int) string {
	name := h.Name(c.First)
	if !slices.Contains([]string{"start", "from"}, canonical(name)) || identifierName.MatchString(name) || adminColumn.MatchString(name) {
		return ""
	}
	mayBeTime := func(r Row) bool { return scan.IsNumber(r.Field(c.First)) || dateOrTime.MatchString(r.Field(c.First)) }
	areDates := h.Sample != nil && All(h.Sample, mayBeTime) && !h.Numeric(c.First)
	if !areDates && (len(unusedColumns(h, used)) < 2 || !All(h.Sample, mayBeTime)) {
		return ""
	}
	return fmt.Sprintf("the columns %s were taken as the nodes, but may be times; name the columns of the nodes with --columns, "+
		"or give --columns %s to confirm", h.List(used[:2]), h.FlagValue(used...))
}

// weightWarning lists the columns of numbers that vary, if none of them is the weight.
func weightWarning(h Heading, c PairColumns, unused []int) string {
	numbers := slices.DeleteFunc(slices.Clone(unused), func(i int) bool {
		isConstant := len(h.Sample) > 1 && All(h.Sample, func(r Row) bool { return r.Field(i) == h.Sample[0].Field(i) })
		return canonical(h.Name(i)) == "id" || identifierName.MatchString(h.Name(i)) || !h.Numeric(i) || isConstant
	})
	if c.Weight >= 0 || len(numbers) == 0 {
		return ""
	}
	likeliest := max(0, slices.IndexFunc(numbers, func(i int) bool { return quantityName.MatchString(h.Name(i)) }))
	return fmt.Sprintf("every weight is 1, and the numbers in %s are not used; to weigh by %.60q, give --columns %d,%d,%d",
		h.List(numbers), h.Name(numbers[likeliest]), c.First+1, c.Second+1, numbers[likeliest]+1)
}
