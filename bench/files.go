package main

import (
	"context"
	"fmt"

	"densejob/internal/synth"
)

// A family makes data sets of any number of pins.
type family struct {
	name string
	spec func(pins int) synth.Spec
}

var families = []family{
	{"graph", func(pins int) synth.Spec { return synth.Graph(pins / 2) }},
	{"hypergraph", synth.Hypergraph},
}

// onFile runs the command once for each data set, however many rows ask.
func (b *bench) onFile(ctx context.Context, spec synth.Spec) (outcome, error) {
	if o, ok := b.fileRuns[spec]; ok {
		return o, nil
	}
	path, err := b.inputFile(spec)
	if err != nil {
		return outcome{}, err
	}
	o, err := b.densejob(ctx, nil, "--input", path)
	if err == nil {
		b.fileRuns[spec] = o
	}
	return o, err
}

func (b *bench) scaling(ctx context.Context) error {
	for _, f := range families {
		small, err := b.onFile(ctx, f.spec(b.size))
		if err != nil {
			return err
		}
		large, err := b.onFile(ctx, f.spec(10*b.size))
		if err != nil {
			return err
		}
		b.add(within(fmt.Sprintf("Load and solve a %s of %s pins from a file", f.name, short(10*b.size)),
			large.wall, short(b.size)+" pins", small.wall, 15))
	}
	return nil
}

func (b *bench) memory(ctx context.Context) error {
	for _, f := range families {
		for _, pins := range []int{2 * b.size, 10 * b.size} {
			o, err := b.onFile(ctx, f.spec(pins))
			if err != nil {
				return err
			}
			budget := int64(32*o.Input.Pins + 100*o.Input.Nodes)
			b.add(row{
				work: fmt.Sprintf("Peak memory for a %s of %s pins from a file", f.name, short(pins)), ours: mebibytes(o.peak),
				baseline: "32 bytes a pin and 100 a node", theirs: mebibytes(budget),
				ratio: fmt.Sprintf("%.2f× the budget", float64(o.peak)/float64(budget)), target: "at most 1×", met: o.peak <= budget,
			})
		}
	}
	return nil
}
