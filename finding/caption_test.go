package finding_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"densejob/finding"
)

func TestTheMostCentralMembers(t *testing.T) {
	f := finding.Finding{Members: []string{"d", "c", "b", "a"}}
	assert.Equal(t, []string{"a", "b", "c"}, f.MostCentral().Members, "ties go by key")

	f.Contributions = []float64{9, 1, 5, 5}
	f.Shared = []float64{1, 4, 3, 2}
	assert.Equal(t, []string{"d", "a", "b"}, f.MostCentral().Members)

	f.Verdict = new(finding.Verdict)
	assert.Equal(t, []string{"c", "b", "a"}, f.MostCentral().Members)
	assert.Equal(t, []string{"alone"}, finding.Finding{Members: []string{"alone"}}.MostCentral().Members)
}
