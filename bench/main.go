// Command bench measures densejob against its baselines, in one run on one
// machine, and prints the ratios as a Markdown table.
//
// Run it on Linux, from the root of the checkout. It needs Java and Maven for
// Neo4j and Open GDS, and Python for igraph and NetworKit. Downloads and generated data, some
// 6 GB at full scale, are cached outside the checkout.
//
// With fraud, partition, quality or recovery as its first argument, it measures the quality of
// the answers instead. The packages of those names say how.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"

	"densejob/bench/internal/fraud"
	"densejob/bench/internal/partition"
	"densejob/bench/internal/quality"
	"densejob/bench/internal/recovery"
	"densejob/internal/memory"
	"densejob/internal/testkit/synth"
)

// fullSize is the number of relationships, and of pins, at scale 1.
const fullSize = 10_000_000

type bench struct {
	size         int
	cache, port  string
	real         string // a real graph's file, or ""
	binary       string
	running      *server
	fileRuns     map[fileRun]outcome
	pipelineRuns map[pipeline]time.Duration
	jobRuns      map[string]time.Duration
	rows         []row
}

func (b *bench) graph() synth.Spec      { return synth.Graph(b.size) }
func (b *bench) hypergraph() synth.Spec { return synth.Hypergraph(b.size) }

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

var studies = map[string]func(context.Context, []string) error{
	"fraud": fraud.Run, "partition": partition.Run, "quality": quality.Run, "recovery": recovery.Run,
}

func run() error {
	if len(os.Args) > 1 && studies[os.Args[1]] != nil {
		return studies[os.Args[1]](context.Background(), os.Args[2:])
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return err
	}
	b := &bench{fileRuns: map[fileRun]outcome{}, pipelineRuns: map[pipeline]time.Duration{}, jobRuns: map[string]time.Duration{}}
	rows := flag.String("rows", "", "what to measure, of "+names(b.groups())+
		"; a name without its second part stands for all that share it (default: all but billion, and top/trimmed only with -real)")
	scale := flag.Float64("scale", 1, "the size of the data, where 1 is 10M relationships; 0.002 is a quick trial")
	flag.StringVar(&b.cache, "cache", filepath.Join(cache, "densejob", "bench"), "the `directory` for generated data")
	flag.StringVar(&b.real, "real", "", "the `file` of a real graph, for the row top/trimmed")
	flag.StringVar(&b.port, "port", "7697", "a free port for Neo4j")
	flag.Parse()

	if b.size = int(*scale * fullSize); *scale < 0.001 {
		return errors.New("-scale must be at least 0.001")
	}
	chosen, err := choose(b.groups(), *rows)
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	err = b.measure(ctx, chosen)
	fmt.Printf("%s/%s, %d cores, %s\n\n%s", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version(), table(b.rows))
	return err
}

// measure goes on after a group that fails, so that the others are not lost.
func (b *bench) measure(ctx context.Context, chosen []group) error {
	dir, err := os.MkdirTemp("", "densejob-bench-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	b.binary = filepath.Join(dir, "densejob")
	if _, err := output(ctx, nil, "go", "build", "-o", b.binary, "./cmd/densejob"); err != nil {
		return err
	}
	memory.Govern(0) // as the command does

	var failures []error
	for _, g := range chosen {
		if ctx.Err() != nil {
			break
		}
		if !g.server {
			failures = append(failures, b.stopServer())
		}
		progress("measuring %s", g.name)
		if err := g.measure(ctx); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", g.name, err))
		}
		debug.FreeOSMemory()
	}
	return errors.Join(append(failures, b.stopServer(), ctx.Err())...)
}

func progress(format string, args ...any) {
	fmt.Fprintln(os.Stderr, time.Now().Format(time.TimeOnly), fmt.Sprintf(format, args...))
}
