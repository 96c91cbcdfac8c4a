package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// searchFlags ask for what a row solves unless it says otherwise.
var searchFlags = []string{"--k=50", "--top=10", "--output=json"}

// A process is a program that has ended.
type process struct {
	stdout []byte
	wall   time.Duration
	peak   int64 // resident bytes
}

// output runs a program, without any setting of the job but those in env.
func output(ctx context.Context, env []string, name string, args ...string) (process, error) {
	return feed(ctx, env, nil, name, args...)
}

// feed is output with a standard input.
func feed(ctx context.Context, env []string, stdin io.Reader, name string, args ...string) (process, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = append(slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "NEO4J_") || strings.HasPrefix(entry, "DENSEJOB_")
	}), env...)
	var stdout, stderr bytes.Buffer
	cmd.Stdin, cmd.Stdout, cmd.Stderr = stdin, &stdout, &stderr
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return process{}, err
	}
	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	for peak := int64(0); ; peak = max(peak, highWaterMark(cmd.Process.Pid)) {
		select {
		case <-time.After(20 * time.Millisecond):
		case err := <-done:
			if err != nil {
				return process{}, fmt.Errorf("%s: %w\n%s%s", cmd, err, &stdout, &stderr)
			}
			return process{stdout.Bytes(), time.Since(start), peak}, nil
		}
	}
}

// highWaterMark returns the most memory that a live process has held so far. The
// figure from wait(2) will not do: a child inherits it from its parent.
func highWaterMark(pid int) int64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes int64
	_, _ = fmt.Sscan(line, &kibibytes) // 0 once the process is gone
	return kibibytes << 10
}

// An outcome is a finished `densejob run`.
type outcome struct {
	process
	document
}

// A document holds the fields of the job's JSON output that the benchmarks read.
type document struct {
	Input      struct{ Nodes, Hyperedges, Pins int }
	Seconds    struct{ Load, Solve, Write float64 }
	Partitions []struct{ Name string }
	Levels     []struct {
		Communities int
		Modularity  float64
	}
	Communities []struct{ Value float64 }
}

func (b *bench) densejob(ctx context.Context, env []string, stdin io.Reader, flags variant) (o outcome, err error) {
	if o.process, err = feed(ctx, env, stdin, b.binary, slices.Concat([]string{"run"}, searchFlags, flags)...); err != nil {
		return o, err
	}
	if err := json.Unmarshal(o.stdout, &o.document); err != nil {
		return o, err
	}
	progress("densejob run on %d nodes, %d hyperedges, %d pins: load %.1f s, solve %.1f s, write %.1f s, peak %s",
		o.Input.Nodes, o.Input.Hyperedges, o.Input.Pins, o.Seconds.Load, o.Seconds.Solve, o.Seconds.Write, mebibytes(o.peak))
	return o, nil
}
