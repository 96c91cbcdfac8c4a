package main_test

import (
	"bufio"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"densejob/config"
	"densejob/internal/testkit/neotest"
)

func TestEveryCommandsHelpHasAnExample(t *testing.T) {
	listed := regexp.MustCompile(`(?s)Available Commands:\n(.*?)\n\n`)
	visited := 0
	var visit func(path ...string)
	visit = func(path ...string) {
		visited++
		help := densejob(t, nil, append(path, "--help")...)
		require.Zero(t, help.code, help.stderr)
		require.Regexp(t, `Examples:\n.*densejob `, help.stdout, path)
		if commands := listed.FindStringSubmatch(help.stdout); commands != nil {
			for line := range strings.Lines(commands[1]) {
				visit(append(path, strings.Fields(line)[0])...)
			}
		}
	}
	visit()
	require.Greater(t, visited, 8)
}

func TestRunHelpIsShortAndHelpAllIsComplete(t *testing.T) {
	short, all := densejob(t, nil, "run", "--help").stdout, densejob(t, nil, "run", "--help-all").stdout
	require.LessOrEqual(t, strings.Count(short, "\n"), 50)
	require.Contains(t, short, "--score surprise")
	require.Regexp(t, `(?s)With --score value:\n[^:]*--reweight`, all)
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	config.Declare(flags, config.Run)
	flags.VisitAll(func(flag *pflag.Flag) { require.Contains(t, all, "  --"+flag.Name+" ") })
}

func TestVersionAndCompletion(t *testing.T) {
	require.Regexp(t, `^densejob \S+ \(go`, densejob(t, nil, "version").stdout)
	require.Contains(t, densejob(t, nil, "completion", "bash").stdout, "__start_densejob")
	require.Contains(t, densejob(t, nil, "__complete", "run", "--effort", "").stdout, "thorough\n")
}

func TestMistakesOnTheCommandLine(t *testing.T) {
	for args, want := range map[string]string{
		"rnu":                           `unknown command "rnu"; did you mean "run"?`,
		"rnu --k 3":                     `did you mean "run"?`,
		"completion bsah":               `did you mean "bash"?`,
		"run edges.csv":                 "--input FILE",
		"run --inptu f":                 "did you mean --input?",
		"version --k 3":                 "does not apply",
		"run bolt://u:hunter2@host":     "bolt://[hidden]@host",
		"run --password hunter2":        "never a flag",
		"run --input f --report no/dir": "--report: ",
	} {
		t.Run(args, func(t *testing.T) {
			o := densejob(t, nil, strings.Fields(args)...)
			o.requireFailure(t, 2, want)
			require.NotContains(t, o.stderr, "hunter2")
		})
	}
}

// A read from a pipe that stays open is a phase that no context can interrupt.
func TestAStuckRunStops(t *testing.T) {
	for name, c := range map[string]struct {
		timeout string
		signal  syscall.Signal
		code    int
	}{
		"timeout": {timeout: "100ms", code: 8},
		"SIGTERM": {timeout: "1m", signal: syscall.SIGTERM, code: 143},
	} {
		t.Run(name, func(t *testing.T) {
			metrics := tempFile(t, "job.prom", "")
			cmd := exec.CommandContext(t.Context(), neotest.Binary(t), "run", "--input", "-", "--timeout", c.timeout, "--metrics-file", metrics)
			cmd.Env = neotest.CleanEnv()
			_, err := cmd.StdinPipe()
			require.NoError(t, err)
			stderr, err := cmd.StderrPipe()
			require.NoError(t, err)
			require.NoError(t, cmd.Start())
			last := ""
			for log := bufio.NewScanner(stderr); log.Scan(); {
				if last = log.Text(); c.signal != 0 && strings.Contains(last, `"loading"`) {
					require.NoError(t, cmd.Process.Signal(c.signal))
				}
			}
			require.Error(t, cmd.Wait())
			require.Equal(t, c.code, cmd.ProcessState.ExitCode())
			require.Contains(t, last, "stopped by")
			require.EqualValues(t, c.code, gauges(t, metrics)["densejob_last_run_exit_code"])
		})
	}
}
