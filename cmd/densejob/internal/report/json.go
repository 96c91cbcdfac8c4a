package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"densejob/cmd/densejob/internal/console"
	"densejob/finding"
)

func writeJSON(w io.Writer, run Run) error {
	// A field of this struct takes the place of the finding's own.
	type listed struct {
		*finding.Finding
		Risk *float64 `json:"risk,omitempty"`
	}
	communities := make([]listed, len(run.Communities))
	for i := range communities {
		f := &run.Communities[i]
		communities[i].Finding = f
		if f.Suspicion != nil && !f.Unrated {
			communities[i].Risk = &f.Risk
		}
	}
	run = withoutNulls(run)
	return encodeJSON(w, struct {
		Schema int `json:"schema"`
		Run
		Communities []listed          `json:"communities"`
		Suspects    []finding.Suspect `json:"suspects,omitzero"`
	}{Schema, run, communities, run.Suspects})
}

func encodeJSON[Document any](w io.Writer, value Document) error {
	var document bytes.Buffer
	encoder := json.NewEncoder(&document)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(value); err != nil {
		return fmt.Errorf("encode the result: %w", err)
	}

	// The encoder escapes only the controls below the space. The others can
	// stand only inside strings, where an escape reads back as the same text.
	out := bufio.NewWriter(w)
	for _, r := range document.String() {
		if r > '~' && console.IsControl(r) {
			_, _ = fmt.Fprintf(out, `\u%04x`, r)
		} else {
			_, _ = out.WriteRune(r)
		}
	}
	return out.Flush() // reports the first failed write
}

// withoutNulls makes empty lists and maps appear as [] and {}.
func withoutNulls(run Run) Run {
	if run.Known != nil && run.Suspects == nil {
		run.Suspects = []finding.Suspect{}
	}
	run.Partitions = slices.Clone(run.Partitions)
	inputs := []*Input{&run.Input}
	for i := range run.Partitions {
		inputs = append(inputs, &run.Partitions[i].Input)
	}
	for _, input := range inputs {
		if input.Skipped == nil {
			input.Skipped = map[string]int{}
		}
	}
	return run
}
