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
	if err := writeFile(path, run); err != nil {
		return fmt.Errorf("cannot write the metrics file: %w", err)
	}
	return nil
}

func writeFile(path string, run Run) error {
	if run.succeeded() {
		return prometheus.WriteToTextfile(path, run.registry(run.identity()))
	}
	families, err := readFile(path)
	if err != nil {
		return err
	}
	identity := run.identity()
	if earlier := families[startGauge].GetMetric(); run.Refused && len(earlier) > 0 {
		for _, label := range earlier[0].GetLabel() {
			identity[label.GetName()] = label.GetValue()
		}
	}
	own := run.registry(identity)
	replaced, err := own.Gather()
	if err != nil {
		return err
	}
	for _, family := range replaced {
		delete(families, family.GetName())
	}
	kept := prometheus.GathererFunc(func() ([]*dto.MetricFamily, error) { return slices.Collect(maps.Values(families)), nil })
	return prometheus.WriteToTextfile(path, prometheus.Gatherers{own, kept})
}

// readFile returns the gauges in the file by their names, or none if there is no file.
func readFile(path string) (map[string]*dto.MetricFamily, error) {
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
	return families, nil
}
