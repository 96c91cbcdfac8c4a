package paper

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/core/internal/marginal"
)

// Proposition B.1, and peeling with the normalised constituents.
func TestNormalisation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 7, Connected: true})
		d, f := brute.DrawDecomposition(t, x)
		ctx, stop := context.WithCancelCause(context.Background())
		defer stop(nil)
		g, err := normalise(ctx, stop, d)
		if err != nil {
			t.Fatal(err)
		}
		objective := marginal.NewCustom(ctx, g.h, g.constituent)
		x.All.Subsets(func(s brute.Mask) { brute.WantNear(t, "g(S)", objective.Gain(s.Nodes()), f(s)-f(0)) })
		if _, want := brute.Peel(f, x.All, 0); !slices.Equal(peelAll(objective, x.All.Nodes(), nil), want) {
			t.Fatalf("the peeling order is not %v", want)
		}
	})
}
