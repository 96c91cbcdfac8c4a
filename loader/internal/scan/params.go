package scan

import (
	"encoding/json"
	"fmt"
	"strings"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// parseParams reads a value that is valid JSON as that, and any other as text.
func parseParams(given map[string]string) (graphdb.Params, error) {
	params := graphdb.Params{}
	for name, text := range given {
		if name == "" || strings.HasPrefix(name, "_") {
			return nil, fault.Mark(fault.ErrSettings, fmt.Errorf(
				"--param: the name %q is empty or starts with an underscore, as the job's own parameters do; choose another", name))
		}
		params[name] = text
		if json.Valid([]byte(text)) {
			var value any // Cypher's values have no common type
			decoder := json.NewDecoder(strings.NewReader(text))
			decoder.UseNumber()
			if err := decoder.Decode(&value); err != nil {
				return nil, fault.Mark(fault.ErrSettings, fmt.Errorf("--param %s: %w", name, err))
			}
			params[name] = withNumbers(value)
		}
	}
	return params, nil
}

// withNumbers makes an integer of each number that is written as one, since
// Cypher tells 7 from 7.0, and a float would round a long id.
func withNumbers(value any) any {
	switch value := value.(type) {
	case json.Number:
		if n, err := value.Int64(); err == nil {
			return n
		}
		x, _ := value.Float64() // beyond the range of a float, it is infinite
		return x
	case []any:
		for i := range value {
			value[i] = withNumbers(value[i])
		}
	case graphdb.Params:
		for key := range value {
			value[key] = withNumbers(value[key])
		}
	}
	return value
}
