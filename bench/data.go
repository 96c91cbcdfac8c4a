package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"densejob/hypergraph"
	"densejob/internal/synth"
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
	return b.cached(specName(spec)+".csv", func(path string) error {
		if spec.Rank == 2 {
			return writeEdges(path, "source,target,weight", spec)
		}
		return writePins(path, "hyperedge,node,weight", spec)
	})
}

func writeEdges(path, header string, spec synth.Spec) error {
	return writeTable(path, header, func(row rowWriter) {
		for members, weight := range spec.All() {
			row(weight, members...)
		}
	})
}

func writePins(path, header string, spec synth.Spec) error {
	return writeTable(path, header, func(row rowWriter) {
		var e hypergraph.Edge
		for members, weight := range spec.All() {
			for _, v := range members {
				row(weight, e, v)
			}
			e++
		}
	})
}

// rowWriter writes the numbers and then the weight as one line.
type rowWriter func(weight float64, numbers ...uint32)

func writeTable(path, header string, rows func(rowWriter)) error {
	return writeFile(path, func(out *bufio.Writer) {
		_, _ = out.WriteString(header + "\n")
		rows(func(weight float64, numbers ...uint32) {
			line := out.AvailableBuffer()
			for _, number := range numbers {
				line = append(strconv.AppendUint(line, uint64(number), 10), ',')
			}
			_, _ = out.Write(append(strconv.AppendFloat(line, weight, 'f', -1, 64), '\n'))
		})
	})
}

// writeFile reports the first write that failed, so fill need not check them.
func writeFile(path string, fill func(*bufio.Writer)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<20)
	fill(out)
	return errors.Join(out.Flush(), file.Close())
}
