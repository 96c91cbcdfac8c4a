package finding_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"densejob/finding"
)

func TestCaptionNamesTheMostCentralMembers(t *testing.T) {
	f := finding.Finding{Members: []string{"d", "c", "b", "a"}}
	assert.Equal(t, "a, b, c", f.Caption(), "ties go by key")

	f.Contributions = []float64{9, 1, 5, 5}
	f.Shared = []float64{1, 4, 3, 2}
	f.Names = []string{"Dee", "Cy", "", "Al"}
	assert.Equal(t, "Dee, Al, b", f.Caption())

	f.Verdict = new(finding.Verdict)
	assert.Equal(t, "Cy, b, Al", f.Caption())
	assert.Equal(t, "alone", finding.Finding{Members: []string{"alone"}}.Caption())
}
