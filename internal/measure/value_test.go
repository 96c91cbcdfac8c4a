package measure

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestGapIsNeverUnderstated(t *testing.T) {
	assert.Equal(t, "0.1%", gap{Gap: 1e-14}.Rounded())
	assert.Equal(t, "4.1%", gap{Gap: 0.0401}.Rounded())
	assert.Equal(t, "optimal", gap{Optimal: true}.Rounded())
}

func TestNumber(t *testing.T) {
	for x, want := range map[Number]string{0: "0", 0.000123456: "0.000123", 999.999: "1,000", 1234.5: "1,234.50", 1e300: "1e+300"} {
		assert.Equal(t, want, x.Rounded())
	}
}
