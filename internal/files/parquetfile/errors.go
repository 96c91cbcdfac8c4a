package parquetfile

import (
	"errors"
	"fmt"

	"densejob/internal/fault"
)

// The limits. A page is unpacked whole; most writers keep it near 1 MiB, and DuckDB under 100.
const (
	maxFooterBytes = 64 << 20
	maxColumns     = 100_000
	maxDepth       = 100
	maxPageBytes   = 256 << 20
	maxPageValues  = 32 << 20
	maxCellBytes   = 16 << 20
)

func damaged(problem string) error {
	return fmt.Errorf("the Parquet file is cut short or damaged (%s); copy it again", problem)
}

var (
	errShort     = damaged("it ends in the middle of a value")
	errEncrypted = errors.New("the Parquet file is encrypted; write it again without encryption")
)

// unsupported is the error for a valid file that uses what this package cannot read.
func unsupported(what string) error {
	return fmt.Errorf("the Parquet file uses %s, which cannot be read; write it again with the writer's defaults", what)
}

func tooLarge(format string, limit int) error {
	return fault.New(fault.ErrTooLarge, fmt.Sprintf(format, limit))
}
