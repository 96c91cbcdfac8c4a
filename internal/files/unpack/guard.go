package unpack

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync/atomic"

	"github.com/klauspost/compress/zstd"

	"densejob/internal/fault"
)

// A file may unpack to freeBytes, or to MaxRatio times its size if that is more.
// Blank lines and comments take no memory, so without this limit a small file of
// them could keep a job reading for hours.
const (
	freeBytes = 64 << 20
	MaxRatio  = 200
)

// Allowance returns the bytes that a file of the given size may unpack to.
func Allowance(packed int64) int64 { return max(freeBytes, MaxRatio*packed) }

func checkRatio(unpacked uint64, packed int64) error {
	if unpacked <= uint64(Allowance(packed)) {
		return nil
	}
	return refusal{fault.New(fault.ErrTooLarge, fmt.Sprintf("the file unpacks to more than the limit of %d times its size; "+
		"if it is what you expect, unpack it first", MaxRatio))}
}

// guard reads from a decoder, stops it at the limit and explains its errors.
type guard struct {
	r        io.Reader
	packed   *atomic.Int64
	unpacked uint64
}

func (g *guard) Read(p []byte) (int, error) {
	n, err := g.r.Read(p)
	if g.unpacked += uint64(n); err == nil {
		return n, checkRatio(g.unpacked, g.packed.Load())
	}
	if errors.Is(err, io.EOF) {
		return n, io.EOF
	}
	return n, explain(err)
}

// refusal is an error that already names its cause and its remedy.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

func refuse(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }

// explain words a decoder's error for a user.
func explain(err error) error {
	_, explained := errors.AsType[refusal](err)
	_, unreadable := errors.AsType[*fs.PathError](err)
	switch {
	case explained || unreadable:
		return err
	case errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return refuse("the file was compressed with a window above the limit of %d MiB; unpack it first with zstd -d --long=31", maxWindow>>20)
	}
	return refuse("the compressed file is cut short or damaged (%w); copy it again", err)
}
