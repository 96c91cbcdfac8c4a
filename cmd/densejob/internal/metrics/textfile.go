package metrics

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"

	"github.com/prometheus/client_golang/prometheus"
	dto "github.com/prometheus/client_model/go"
	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"
)

// WriteFile replaces the file at path in one step. Unless the run has succeeded, it
// keeps the gauges that the run does not set, or else leaves the file alone.
func WriteFile(path string, run Run) error {
	own := run.registry(run.identity())
	gauges := prometheus.Gatherers{own}
	if !run.succeeded() {
		gauges = append(gauges, prometheus.GathererFunc(func() ([]*dto.MetricFamily, error) { return kept(path, own) }))
	}
	if err := prometheus.WriteToTextfile(path, gauges); err != nil {
		return fmt.Errorf("cannot write the metrics file: %w", err)
	}
	return nil
}

// kept returns the gauges in the file that own does not replace.
func kept(path string, own prometheus.Gatherer) ([]*dto.MetricFamily, error) {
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
	replaced, err := own.Gather()
	for _, family := range replaced {
		delete(families, family.GetName())
	}
	return slices.Collect(maps.Values(families)), err
}
