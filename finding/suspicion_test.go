package finding

import (
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/core/risk"
)

func TestTheSummaryNamesTheOrderOfTheCommunities(t *testing.T) {
	l := Learning{Cases: 6, Check: risk.Check{HeldBack: 6, Found: 3, Chance: 0.6}}
	require.Contains(t, l.Summary(), "ranked by surprise")
	l.Promising = true
	require.Regexp(t, "ranked by risk.*weak leads", l.Summary())
	l.Informative = true
	require.NotContains(t, l.Summary(), "weak leads")
}
