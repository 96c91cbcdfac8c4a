package paper

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"densejob/core/internal/brute"
	"densejob/core/internal/model"
)

func BenchmarkPaperCorners(b *testing.B) {
	rewards := []model.Reward{model.NewReward("whole", 2), model.NewReward("pairs", 2), model.NewReward("power", 1.5)}
	for _, shape := range brute.Corners {
		b.Run(shape.Name, func(b *testing.B) {
			h := brute.CornerIndex(b, true, shape.Edges)
			b.Run("cancelled", func(b *testing.B) {
				ctx, cancel := context.WithCancel(context.Background())
				cancel()
				for b.Loop() {
					Solve(ctx, &model.Problem{H: h, Reward: rewards[2], Constraints: model.Constraints{K: 10_000, ExactSize: true}}, Combined)
				}
			})
			for _, k := range []int{2, 50, 10_000} {
				for _, reward := range rewards {
					for linking, connectivity := range []string{"connected", "tight", "none"} {
						p := &model.Problem{H: h, Reward: reward, Constraints: model.Constraints{K: k, Linking: model.Linking(linking), ExactSize: true}}
						b.Run(fmt.Sprintf("k=%d/%s/%s", k, reward.Name, connectivity), func(b *testing.B) {
							for b.Loop() {
								Solve(context.Background(), p, Combined)
							}
						})
					}
				}
			}
		})
	}
}

// BenchmarkPaperSkewed runs on 10 million edges whose degrees follow a power law.
func BenchmarkPaperSkewed(b *testing.B) {
	for _, weighted := range []bool{false, true} {
		b.Run(fmt.Sprintf("weighted=%v", weighted), func(b *testing.B) {
			h := brute.CornerIndex(b, weighted, func(add func(...int)) {
				random := rand.New(rand.NewPCG(2, 2))
				names := random.Perm(1e6)
				end := func() int { return names[int(1e6*math.Pow(random.Float64(), 2.5))] }
				for range int(1e7) {
					if u, v := end(), end(); u != v {
						add(u, v)
					}
				}
			})
			p := &model.Problem{H: h, Constraints: model.Constraints{K: 50}}
			for name, run := range map[string]func(){
				"peel":  func() { PeelOrder(context.Background(), p) },
				"paper": func() { Solve(context.Background(), p, Combined) },
			} {
				b.Run(name, func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						run()
					}
				})
			}
		})
	}
}
