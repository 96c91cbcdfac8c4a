package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"densejob/hypergraph"
	"densejob/internal/testkit/synth"
)

// cached returns the path of a file or directory in the cache, after calling
// create if it is not there. It gets its name only when it is complete.
func (b *bench) cached(name string, create func(path string) error) (string, error) {
	path := filepath.Join(b.cache, name)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	progress("creating %s", path)
	partial := path + ".partial"
	if err := errors.Join(os.MkdirAll(b.cache, 0o750), os.RemoveAll(partial)); err != nil {
		return "", err
	}
	if err := create(partial); err != nil {
		return "", err
	}
	return path, os.Rename(partial, path)
}

// specName changes with the generator too, so a stale file is never measured.
func specName(spec synth.Spec) string {
	var digest uint32
	sample := spec
	sample.Hyperedges = min(spec.Hyperedges, 20_000)
	for members, weight := range sample.All() {
		digest = digest*31 + members[0] + members[1] + uint32(4*weight)
	}
	return fmt.Sprintf("rank%d-%d-%08x", spec.Rank, spec.Hyperedges, digest)
}

// inputFile returns a CSV file of the data set that densejob reads with --input.
func (b *bench) inputFile(spec synth.Spec) (string, error) {
	return b.cached(specName(spec)+".csv", func(path string) error { return writeFile(path, inputTable(spec)) })
}

// A content writes a file or a stream. The buffer remembers the first write that
// failed, so a content need not report it.
type content func(*bufio.Writer)

func inputTable(spec synth.Spec) content {
	if spec.Rank == 2 {
		return edgeTable("source,target,weight", spec)
	}
	return pinTable("hyperedge,node,weight", spec)
}

func edgeTable(header string, spec synth.Spec) content {
	return csvTable(header, func(row rowWriter) {
		for members, weight := range spec.All() {
			if !row(weight, members...) {
				return
			}
		}
	})
}

func pinTable(header string, spec synth.Spec) content {
	return csvTable(header, func(row rowWriter) {
		var e hypergraph.Edge
		for members, weight := range spec.All() {
			for _, v := range members {
				if !row(weight, e, v) {
					return
				}
			}
			e++
		}
	})
}

// rowWriter writes the numbers and then the weight as one line, and reports whether it could.
type rowWriter func(weight float64, numbers ...uint32) bool

func csvTable(header string, rows func(rowWriter)) content {
	return func(out *bufio.Writer) {
		_, _ = out.WriteString(header + "\n")
		rows(func(weight float64, numbers ...uint32) bool {
			line := out.AvailableBuffer()
			for _, number := range numbers {
				line = append(strconv.AppendUint(line, uint64(number), 10), ',')
			}
			_, err := out.Write(append(strconv.AppendFloat(line, weight, 'f', -1, 64), '\n'))
			return err == nil
		})
	}
}

func writeFile(path string, fill content) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(write(file, fill), file.Close())
}

func write(to io.Writer, fill content) error {
	out := bufio.NewWriterSize(to, 1<<20)
	fill(out)
	return out.Flush()
}
