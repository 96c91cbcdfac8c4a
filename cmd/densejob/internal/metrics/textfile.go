package metrics

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	dto "github.com/prometheus/client_model/go"
	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"
)

// WriteFile replaces the file at path in one step. After a failed run it keeps
// what the file said about the last success, or else leaves the file alone.
func WriteFile(path string, run Run) error {
	gauges := prometheus.Gatherers{run.registry(run.identity())}
	if run.ExitCode != 0 {
		gauges = append(gauges, prometheus.GathererFunc(func() ([]*dto.MetricFamily, error) { return lastSuccess(path) }))
	}
	if err := prometheus.WriteToTextfile(path, gauges); err != nil {
		return fmt.Errorf("cannot write the metrics file: %w", err)
	}
	return nil
}

// lastSuccess returns the gauges in the file that only a successful run sets.
func lastSuccess(path string) ([]*dto.MetricFamily, error) {
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	parser := expfmt.NewTextParser(model.UTF8Validation)
	families, err := parser.TextToMetricFamilies(bytes.NewReader(content))
	if err != nil {
		return nil, fmt.Errorf("%s does not hold metrics: %w", path, err)
	}
	maps.DeleteFunc(families, func(name string, _ *dto.MetricFamily) bool { return strings.HasPrefix(name, lastRunPrefix) })
	return slices.Collect(maps.Values(families)), nil
}
