package main

import (
	"bufio"
	"context"
	_ "embed"
	"encoding/binary"
	"errors"
	"math"
	"path/filepath"
	"strings"
	"time"

	"densejob/hypergraph"
)

//go:embed peers.py
var peersScript string

// A peer is a package on PyPI.
type peer struct{ name, version string }

var (
	igraph    = peer{"igraph", "1.0.0"}
	networKit = peer{"NetworKit", "11.2.2"}
)

func (p peer) String() string { return p.name + " " + p.version }

// timePeer times an algorithm of peers.py alone, on the index's edges.
func (b *bench) timePeer(ctx context.Context, p peer, algorithm string, h *hypergraph.Index) (time.Duration, error) {
	venv, err := b.cached(p.name+"-"+p.version, func(venv string) error {
		if _, err := output(ctx, nil, "python3", "-m", "venv", venv); err != nil {
			return err
		}
		_, err := output(ctx, nil, filepath.Join(venv, "bin", "python"), "-m", "pip", "install", p.name+"=="+p.version)
		return err
	})
	if err != nil {
		return 0, err
	}
	dir := filepath.Dir(b.binary)
	ends, weights := filepath.Join(dir, "ends"), filepath.Join(dir, "weights")
	err = errors.Join(
		writeFile(ends, func(out *bufio.Writer) {
			for e := range hypergraph.Edge(h.Edges()) {
				for _, v := range h.Members(e) {
					_, _ = out.Write(binary.NativeEndian.AppendUint32(out.AvailableBuffer(), v))
				}
			}
		}),
		writeFile(weights, func(out *bufio.Writer) {
			for e := range hypergraph.Edge(h.Edges()) {
				_, _ = out.Write(binary.NativeEndian.AppendUint64(out.AvailableBuffer(), math.Float64bits(h.Weight(e))))
			}
		}))
	if err != nil {
		return 0, err
	}
	printed, err := output(ctx, nil, filepath.Join(venv, "bin", "python"), "-c", peersScript, algorithm, ends, weights)
	if err != nil {
		return 0, err
	}
	took, quality, _ := strings.Cut(strings.TrimSpace(string(printed.stdout)), " ")
	progress("%s %s: %s s %s", p, algorithm, took, quality)
	return time.ParseDuration(took + "s")
}
