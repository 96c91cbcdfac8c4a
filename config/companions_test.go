package config

import (
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"
)

func loadFlags(t *testing.T, args string) (*Settings, error) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	Declare(flags, Run)
	require.NoError(t, flags.Parse(strings.Fields("--node-label A "+args)))
	return Load(flags, Run)
}

func TestAFlagBringsItsCompanion(t *testing.T) {
	for args, want := range map[string]string{
		"--significant-only":              "score=surprise",
		"--significant-only=false":        "score=value",
		"--min-size 3":                    "trim=true",
		"--min-size 3 --significant-only": "trim=",
		"--power 3":                       "objective=power",
		"--algorithm peel":                "connectivity=none",
		"--known n.bad":                   "score=surprise",
		"--known-file f":                  "learn=true",
	} {
		s, err := loadFlags(t, args)
		require.NoError(t, err, args)
		name, _, _ := strings.Cut(want, "=")
		require.Equal(t, want, name+"="+s.Record()[name], args)
	}
}

func TestWhatDoesNotGoWithLearningOrAProperty(t *testing.T) {
	for args, want := range map[string]string{
		"--significant-only --score value":    "only score surprise",
		"--known n.bad --score value":         "--known does not go with --score",
		"--learn --contains a":                "densejob explain",
		"--suspects 5":                        "add --known",
		"--write-property id --node-key A:id": "--node-key",
		"--write-property w --weight w":       "--weight",
		"--write-property p --partition-by p": "--partition-by",
	} {
		_, err := loadFlags(t, args)
		require.ErrorContains(t, err, want, args)
	}
	s, err := loadFlags(t, "--label Ring_{id}")
	require.NoError(t, err)
	require.Contains(t, s.Warnings[0], "--write-property")
}
