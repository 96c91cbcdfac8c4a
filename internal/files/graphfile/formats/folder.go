package formats

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"densejob/internal/fault"
)

// Spark and warehouses write a table as a folder of files, its parts.

// A part is one file of a table. A plain file is a table of one part.
type part struct {
	path string
	size int64
}

const exportTable = "its files may hold rows that were deleted or never committed; " +
	"export the table to a new folder, as with SELECT * and Spark's write.parquet or DuckDB's COPY"

// managedFolders lists the marks of folders whose files are not simply the rows of a table.
var managedFolders = []struct{ pattern, problem string }{
	{"_delta_log", "is a Delta table, so " + exportTable},
	{"metadata/*.metadata.json*", "is an Iceberg table, so " + exportTable},
	{".hoodie", "is a Hudi table, so " + exportTable},
	{"_spark_metadata", "is the output of a Spark stream, so " + exportTable},
	{"_temporary/*", "holds _temporary, so a Spark job is still writing it or has failed; wait for that job, or run it again"},
}

// refuseManaged returns an error if a folder has one of those marks.
func refuseManaged(folder string) error {
	for _, managed := range managedFolders {
		marks, _ := fs.Glob(os.DirFS(folder), managed.pattern) // the patterns are valid
		if len(marks) > 0 {
			return fmt.Errorf("the folder %q %s", filepath.Base(folder), managed.problem)
		}
	}
	return nil
}

// refuseInsideManaged also looks above a folder that is named like a piece of a table,
// such as data or day=1.
func refuseInsideManaged(folder string) error {
	folder, err := filepath.Abs(folder)
	for err == nil {
		err = refuseManaged(folder)
		if name := filepath.Base(folder); name != "data" && !strings.Contains(name, "=") {
			break
		}
		folder = filepath.Dir(folder)
	}
	return err
}

// isHidden follows Spark, which skips names such as _SUCCESS and .crc but reads _day=1.
func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_") && !strings.Contains(name, "=")
}

// listParts returns the files in a folder and below it that are neither hidden nor empty.
func listParts(folder string) ([]part, error) {
	var parts []part
	err := fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(folder, name)
		switch {
		case err != nil:
			return err
		case name == ".":
			return refuseInsideManaged(folder)
		case entry.IsDir() && isHidden(entry.Name()):
			return fs.SkipDir
		case entry.IsDir():
			return refuseManaged(path)
		case isHidden(entry.Name()):
			return nil
		}
		info, err := os.Stat(path)
		if err != nil {
			return err
		}
		if !info.Mode().IsRegular() {
			return fmt.Errorf("%q is not a plain file; move it out of the folder", name)
		}
		if info.Size() > 0 {
			parts = append(parts, part{path, info.Size()})
		}
		return nil
	})
	if err == nil {
		err = checkOneKind(parts)
	}
	return parts, fault.Mark(fault.ErrSettings, err)
}

// checkOneKind requires at least one part, and the same extension on all.
func checkOneKind(parts []part) error {
	if len(parts) == 0 {
		return errors.New("the folder holds no file with data; check the path given as --input")
	}
	kind := func(p part) string { return strings.TrimRight(filepath.Ext(p.path), ".0123456789") }
	odd := slices.IndexFunc(parts, func(p part) bool { return kind(p) != kind(parts[0]) })
	if odd < 0 {
		return nil
	}
	return fmt.Errorf("the folder holds files of different kinds, %q and %q; give one file as --input, or a folder with the parts of one table",
		filepath.Base(parts[0].path), filepath.Base(parts[odd].path))
}
