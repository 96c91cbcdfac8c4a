package formats

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"densejob/internal/graphfile/scan"
	"densejob/internal/graphfile/source"
)

// keySeparators part the columns of a list of keys. A space or a pipe is part of
// the key, as in "Ann Lee" or "auth0|42".
const keySeparators = "\t,;"

// ReadKeys reads a text file with one key on each line. Its errors do not name the file.
func ReadKeys(ctx context.Context, src source.Source) ([]string, error) {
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
	var list keyList
	if in.lines(); in.err != nil {
		return nil, in.err
	}
	err = in.lines().Each(list.addLine)
	return list.keys, err
}

// keyList gathers the keys of a file.
type keyList struct {
	keys     []string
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
	if len(l.keys) == 0 && len(fields) == 2 && len(fields[0]) == 0 {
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
	l.keys = append(l.keys, scan.AsStrings(fields)...)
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
