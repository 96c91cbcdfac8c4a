package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"densejob/internal/testkit/synth"
)

// A family makes data sets of any number of pins.
type family struct {
	name string
	spec func(pins int) synth.Spec
}

var (
	graphs      = family{"graph", func(pins int) synth.Spec { return synth.Graph(pins / 2) }}
	hypergraphs = family{"hypergraph", synth.Hypergraph}
)

// A fileRun names a run of the command on a generated file.
type fileRun struct {
	spec  synth.Spec
	flags string
}

// onFile runs the command once for each data set and variant, however many rows ask.
func (b *bench) onFile(ctx context.Context, spec synth.Spec, v variant) (outcome, error) {
	key := fileRun{spec, v.String()}
	if o, ok := b.fileRuns[key]; ok {
		return o, nil
	}
	path, err := b.inputFile(spec)
	if err != nil {
		return outcome{}, err
	}
	o, err := b.densejob(ctx, nil, nil, v.with("--input", path))
	if err == nil {
		b.fileRuns[key] = o
	}
	return o, err
}

// timeOnFile returns the shortest time of the command on a file, and how many communities it found.
func (b *bench) timeOnFile(ctx context.Context, path string, v variant) (took time.Duration, found int, err error) {
	took, err = shortest(func() (time.Duration, error) {
		run, err := b.densejob(ctx, nil, nil, v.with("--input", path))
		found = len(run.Communities)
		return run.wall, err
	})
	return took, found, err
}

// topEdges is the size, at scale 1, of the graph on which many communities are asked for.
const topEdges = 150_000

// top says how many communities each run found, since one that stops early has had less to do.
func (b *bench) top(variants ...variant) func(context.Context) error {
	return func(ctx context.Context) error {
		spec := synth.Graph(max(1000, int(float64(topEdges)*float64(b.size)/fullSize)))
		path, err := b.inputFile(spec)
		if err != nil {
			return err
		}
		ten, _, err := b.timeOnFile(ctx, path, byValue)
		if err != nil {
			return err
		}
		for _, v := range variants {
			many := v.with("--top=1000")
			took, found, err := b.timeOnFile(ctx, path, many)
			if err != nil {
				return err
			}
			b.add(timeRow(fmt.Sprintf("%s edges from a file%s (%d found)", short(spec.Hyperedges), many, found), took, "`--top=10` by value", ten))
		}
		return nil
	}
}

// topTrimmed compares a long list with a short one on a real graph, at a k
// so small that the first ranks are proved at once, and at the usual one.
func (b *bench) topTrimmed(ctx context.Context) error {
	if b.real == "" {
		return errors.New("name a real graph's file with -real")
	}
	for _, v := range []variant{{"--k=3"}, byValue} {
		trimmed := v.with("--trim", "--top=100")
		ten, _, tenErr := b.timeOnFile(ctx, b.real, v)
		hundred, _, err := b.timeOnFile(ctx, b.real, trimmed)
		if err := errors.Join(tenErr, err); err != nil {
			return err
		}
		b.add(timeRow(filepath.Base(b.real)+" by value"+trimmed.String(), hundred, "`--top=10`", ten))
	}
	return nil
}

// slowPaths compares a hypergraph, and a list of all groups, with the first ten groups of a graph of as many pins.
func (b *bench) slowPaths(ctx context.Context) error {
	generous := bySurprise.with("--k=200")
	simple, simpleErr := b.onFile(ctx, graphs.spec(b.size), bySurprise)
	hyper, hyperErr := b.onFile(ctx, hypergraphs.spec(b.size), bySurprise)
	ten, tenErr := b.onFile(ctx, graphs.spec(b.size), generous)
	long, longErr := b.onFile(ctx, graphs.spec(b.size), generous.with("--top=10000"))
	if err := errors.Join(simpleErr, hyperErr, tenErr, longErr); err != nil {
		return err
	}
	pins := short(b.size) + " pins from a file"
	b.add(timeRow("A hypergraph of "+pins+bySurprise.String(), hyper.wall, "a graph of as many pins", simple.wall))
	b.add(timeRow("A graph of "+pins+generous.String(), ten.wall, "`--k=50`", simple.wall))
	b.add(timeRow(fmt.Sprintf("The same with `--top=10000` (%d found)", len(long.Communities)), long.wall, "`--top=10`", ten.wall))
	return nil
}

func (b *bench) scaling(v variant, families ...family) func(context.Context) error {
	return func(ctx context.Context) error {
		for _, f := range families {
			small, err := b.onFile(ctx, f.spec(b.size), v)
			if err != nil {
				return err
			}
			large, err := b.onFile(ctx, f.spec(10*b.size), v)
			if err != nil {
				return err
			}
			b.add(timeRow(fmt.Sprintf("Load and solve a %s of %s pins from a file%s", f.name, short(10*b.size), v),
				large.wall, short(b.size)+" pins", small.wall))
		}
		return nil
	}
}

// memory compares the peak with a yardstick that grows with the input.
func (b *bench) memory(v variant) func(context.Context) error {
	const perPin, perNode = 16, 80
	return func(ctx context.Context) error {
		for _, f := range []family{graphs, hypergraphs} {
			for _, pins := range []int{2 * b.size, 10 * b.size} {
				o, err := b.onFile(ctx, f.spec(pins), v)
				if err != nil {
					return err
				}
				b.add(memoryRow(fmt.Sprintf("Peak memory for a %s of %s pins from a file%s", f.name, short(pins), v), o.peak,
					fmt.Sprintf("%d bytes a pin and %d a node", perPin, perNode), int64(perPin*o.Input.Pins+perNode*o.Input.Nodes)))
			}
		}
		return nil
	}
}

// streamMemory is what a machine of 24 GiB can spare. The job refuses input that
// needs more, where the kernel would otherwise kill some process.
const streamMemory = 22 << 30

// billion generates its input while the job reads it, since the file would take some 20 GB.
func (b *bench) billion(f family) func(context.Context) error {
	return func(ctx context.Context) error {
		stream, generator := io.Pipe()
		defer func() { _ = stream.Close() }() // stops the generator if the job ends early
		go func() { generator.CloseWithError(write(generator, inputTable(f.spec(100*b.size)))) }()
		o, err := b.densejob(ctx, nil, stream, variant{"--input=-", fmt.Sprintf("--max-memory=%dB", int64(streamMemory))})
		if err != nil {
			return err
		}
		b.add(memoryRow(fmt.Sprintf("Peak memory for a %s of %s pins from a stream, loaded in %.0f s and solved in %.0f s",
			f.name, short(o.Input.Pins), o.Seconds.Load, o.Seconds.Solve), o.peak, "`--max-memory`", streamMemory))
		return nil
	}
}
