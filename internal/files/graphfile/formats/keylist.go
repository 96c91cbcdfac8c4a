package formats

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
)

// keySeparators part the columns of a list of keys. A space or a pipe is part of
// the key, as in "Ann Lee" or "auth0|42".
const keySeparators = "\t,;"

// ReadKeys reads the rows of a text file with one key on each line, perhaps among other
// columns. Its errors do not name the file.
func ReadKeys(ctx context.Context, src source.Source) ([][]string, error) {
	if info, err := os.Stat(src.Path); err == nil && info.IsDir() {
		return nil, errors.New("this is a directory; give one file with a key on each line")
	} else if pathErr, failed := errors.AsType[*fs.PathError](err); failed && src.Path != "-" {
		return nil, fmt.Errorf("%w; check the path of the list of keys", pathErr.Err)
	}
	in, err := openInput(ctx, src, Discard{}, nil)
	if err != nil {
		return nil, err
	}
	defer in.close()
	if isParquet(in) || isOtherBinary(in) {
		return nil, errors.New("this is not a text file; save the keys as text, one a line")
	}
	hasColumns := mostLinesSplit(in.sample().Lines)
	if in.err != nil {
		return nil, in.err
	}
	if hasColumns {
		return readKeyTable(in.table())
	}
	var list keyList
	err = in.lines().Each(list.addLine)
	return list.rows, err
}

// mostLinesSplit reports whether at least half of the lines have several filled fields.
func mostLinesSplit(lines []scan.Line) bool {
	split := 0
	for _, line := range lines {
		fields, _ := splitAtAnySeparator([]byte(line.Text)) // the reader reports a fault with its line
		if len(slices.DeleteFunc(fields, func(f []byte) bool { return len(f) == 0 })) > 1 {
			split++
		}
	}
	return split > 0 && 2*split >= len(lines)
}

// readKeyTable drops any titles, and a first column without a heading, which holds row names.
func readKeyTable(t *table.Table) (rows [][]string, err error) {
	t.DropTitles(max(0, slices.IndexFunc(t.Rows, func(r table.Row) bool { return len(r.Fields) > 1 })))
	hasRowNames := len(t.Rows) > 0 && t.Rows[0].Fields[0] == ""
	err = t.Each(func(fields [][]byte) error {
		if hasRowNames {
			fields = fields[1:]
		}
		if len(fields) > 0 {
			rows = append(rows, scan.AsStrings(fields))
		}
		return nil
	})
	return rows, err
}

// keyList gathers the keys of a file.
type keyList struct {
	rows     [][]string
	rowNames bool // each line starts with a field that is no key
}

func (l *keyList) addLine(line []byte) error {
	if text := bytes.TrimSpace(line); string(text) == "#" || bytes.HasPrefix(text, []byte("# ")) || scan.SeparatorLine.Match(text) {
		return nil
	}
	fields, err := splitAtAnySeparator(line)
	if err != nil || len(fields) == 0 {
		return err
	}
	if len(l.rows) == 0 && len(fields) == 2 && len(fields[0]) == 0 {
		l.rowNames = true // their column has no heading
	}
	if l.rowNames {
		fields = fields[1:]
	}
	fields = slices.DeleteFunc(fields, func(f []byte) bool { return len(f) == 0 })
	if len(fields) > 1 {
		return fmt.Errorf("%.60q has %d columns where one key is expected; save the column of keys alone, "+
			"and put double quotes around a key that holds a comma or a semicolon", line, len(fields))
	}
	if len(fields) == 1 {
		l.rows = append(l.rows, scan.AsStrings(fields))
	}
	return nil
}

// splitAtAnySeparator returns the fields under the first separator that parts the line.
func splitAtAnySeparator(line []byte) (fields [][]byte, err error) {
	var shortest [][]byte // without the separators that a spreadsheet leaves at the end
	for _, separator := range []byte(keySeparators) {
		switch fields, err = (&scan.Splitter{Separator: separator}).Split(line); {
		case err != nil:
		case len(fields) != 1:
			return fields, nil
		case shortest == nil || len(fields[0]) < len(shortest[0]):
			shortest = fields
		}
	}
	if shortest != nil {
		return shortest, nil
	}
	return nil, err
}
