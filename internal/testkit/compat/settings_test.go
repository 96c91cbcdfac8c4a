//go:build release

package compat_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

// A flag is what a script may rely on, as the help shows it.
type flag struct {
	shorthand, byDefault string
	takesValue           bool
}

var (
	flagLine     = regexp.MustCompile(`(?m)^ +(?:-(\w), )?--([\w-]+)( \S+)?  +(.*(?:\n {8,}\S.*)*)`)
	defaultValue = regexp.MustCompile(`\(default\s+([^)]+)\)`)
)

// flags reads a command's full help, which is --help unless the command has --help-all.
func (p program) flags(t *testing.T, command string) map[string]flag {
	t.Helper()
	help := p.output(t, command, "--help")
	if all, err := p.command(t, command, "--help-all").Output(); err == nil {
		help = string(all)
	}
	flags := map[string]flag{}
	for _, line := range flagLine.FindAllStringSubmatch(help, -1) {
		f := flag{shorthand: line[1], takesValue: line[3] != ""}
		if value := defaultValue.FindStringSubmatch(line[4]); value != nil {
			f.byDefault = value[1]
		}
		flags[line[2]] = f
	}
	return flags
}

// completions returns the words that a shell would offer after line: commands, or a flag's choices.
func (p program) completions(t *testing.T, line string) (words []string) {
	t.Helper()
	for offer := range strings.Lines(p.output(t, "__complete "+line, "")) {
		if !strings.HasPrefix(offer, ":") {
			words = append(words, strings.Fields(offer)[0])
		}
	}
	return words
}

func TestCommandsAndFlags(t *testing.T) { forEachRelease(t, testCommandsAndFlags) }

func testCommandsAndFlags(t *testing.T, r release) {
	released, current := r.programs(t, neotest.CleanEnv())
	// The readers of the help must find what is known to be there.
	require.Subset(t, released.completions(t, ""), strings.Fields("clean completion estimate help import init run status version"))
	require.Equal(t, flag{byDefault: "20", takesValue: true}, released.flags(t, "run")["k"])
	require.Contains(t, released.completions(t, "run --effort"), "thorough")

	require.Subset(t, current.completions(t, ""), released.completions(t, ""), "commands")
	require.Subset(t, current.completions(t, "completion"), released.completions(t, "completion"), "shells")
	for _, command := range append(released.completions(t, ""), "") {
		flags := current.flags(t, command)
		for name, was := range released.flags(t, command) {
			line := command + " --" + name
			is, exists := flags[name]
			if assert.True(t, exists, "%s is gone", line) && assert.Equal(t, was, is, line) && was.takesValue {
				if choices := released.completions(t, line); choices != nil {
					assert.Subset(t, current.completions(t, line), choices, "the choices of %s", line)
				}
			}
		}
	}
}

// Each flag of the release's run is also a key of the config file and a variable.
func TestConfigKeysAndVariables(t *testing.T) { forEachRelease(t, testConfigKeysAndVariables) }

func testConfigKeysAndVariables(t *testing.T, r release) {
	released, current := r.programs(t, neotest.CleanEnv())
	// The input is empty, so every run fails: on the value or the input if the name is known.
	known := func(key, variable string) bool {
		cmd := current.command(t, "run --input - --config", tempFile(t, "job.yaml", key+": 1\n"))
		cmd.Env = append(slices.Clone(cmd.Env), variable+"=1")
		cmd.Dir = t.TempDir() // the value may name a file to write
		output, _ := cmd.CombinedOutput()
		require.NotEmpty(t, output)
		return !strings.Contains(string(output), "unknown")
	}
	require.False(t, known("never-was", "DENSEJOB_K"))
	require.False(t, known("k", "DENSEJOB_NEVER_WAS"))

	for name := range released.flags(t, "run") {
		if name == "help" || name == "help-all" {
			continue
		}
		variable := "DENSEJOB_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
		assert.True(t, known("k", variable), "the variable %s is gone", variable)
		assert.True(t, name == "config" || known(name, "DENSEJOB_K"), "the key %s is gone", name)
	}
}
