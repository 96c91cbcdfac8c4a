package unpack

import (
	"archive/zip"
	"errors"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"
)

var (
	// clutter is what macOS and Windows add to an archive.
	clutter = regexp.MustCompile(`(^|/)(__MACOSX/|\._[^/]*$|\.DS_Store$|Thumbs\.db$|desktop\.ini$)|/$`)
	// paperwork comes with a published data set.
	paperwork = regexp.MustCompile(`(?i)(^|/)(readme|licen[cs]e|copying)[^/]*$`)
	// workbookParts give away the archives in which Excel, LibreOffice and Numbers save.
	workbookParts = []string{"[Content_Types].xml", "mimetype", "Index/Document.iwa"}
)

// openZip opens the one table of an archive. Nothing is written under its name.
func openZip(f *File) (io.Reader, error) {
	whole, err := f.RandomAccess()
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil {
		return nil, refuse("the zip archive or workbook is cut short or damaged (%w); copy it again, or save the sheet as CSV", err)
	}
	table, err := onlyTable(archive.File)
	if err != nil {
		return nil, err
	}
	const encrypted = 1 // a bit of the entry's flags
	if table.Flags&encrypted != 0 {
		return nil, refuse("%.100q in the zip archive is encrypted; unpack it first", table.Name)
	}
	if err := checkRatio(table.UncompressedSize64, whole.Size()); err != nil {
		return nil, err
	}
	r, err := table.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, refuse("%.100q in the zip archive is compressed by another method than deflate; unpack it first", table.Name)
	}
	f.Name = path.Base(table.Name)
	return r, err
}

func onlyTable(entries []*zip.File) (*zip.File, error) {
	if slices.ContainsFunc(entries, func(e *zip.File) bool { return slices.Contains(workbookParts, e.Name) }) {
		return nil, refuse("this is a workbook; save the sheet as CSV")
	}
	entries = without(entries, clutter)
	if tables := without(entries, paperwork); len(tables) > 0 {
		entries = tables
	}
	switch len(entries) {
	case 0:
		return nil, refuse("the zip archive holds no file")
	case 1:
		return entries[0], nil
	}
	return nil, refuse("the zip archive holds %d files, such as %.100q and %.100q; unpack it and give one of them",
		len(entries), entries[0].Name, entries[1].Name)
}

func without(entries []*zip.File, names *regexp.Regexp) []*zip.File {
	return slices.DeleteFunc(slices.Clone(entries), func(e *zip.File) bool {
		return names.MatchString(strings.ReplaceAll(e.Name, `\`, "/"))
	})
}
