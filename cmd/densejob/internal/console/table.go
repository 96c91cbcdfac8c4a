package console

import (
	"io"
	"strings"
)

// Column describes one column of a table.
type Column struct {
	Title string
	Right bool // aligns the cells to the right, as for numbers
}

// WriteTable writes rows, which have one cell for each column, under a line of
// titles. Cells are made Safe and aligned by their width on a terminal, which
// text/tabwriter cannot do for wide letters. A column without any text is left
// out.
func WriteTable(w io.Writer, columns []Column, rows [][]string) error {
	lines := make([]string, 1+len(rows))
	for c, column := range columns {
		cells := []string{column.Title}
		widest := 0
		for _, row := range rows {
			cell := Safe(row[c])
			cells = append(cells, cell)
			widest = max(widest, Width(cell))
		}
		if widest == 0 {
			continue
		}
		widest = max(widest, Width(column.Title))
		for i, cell := range cells {
			if padding := spaces(widest - Width(cell)); column.Right {
				lines[i] += padding + cell + "  "
			} else {
				lines[i] += cell + padding + "  "
			}
		}
	}
	var table strings.Builder
	for _, line := range lines {
		table.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	_, err := io.WriteString(w, table.String())
	return err
}
