package main_test

import (
	"bufio"
	"io"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

func asProcessOne(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), neotest.Binary(t), args...)
	cmd.Env, cmd.Dir = neotest.CleanEnv(), t.TempDir() // a crash may dump its core
	neotest.AsProcessOne(cmd)
	return cmd
}

func TestProcessOneReportsSignalsAndCrashes(t *testing.T) {
	for name, c := range map[string]struct {
		signal syscall.Signal
		code   int
		says   string
	}{
		"a crash":      {signal: syscall.SIGSEGV, code: 134, says: "goroutine "},
		"a stack dump": {signal: syscall.SIGQUIT, code: 134, says: "goroutine "},
		"SIGINT":       {signal: syscall.SIGINT, code: 130, says: "stopped by signal 2"},
	} {
		t.Run(name, func(t *testing.T) {
			cmd := asProcessOne(t, "run", "--input", "-")
			_, err := cmd.StdinPipe()
			require.NoError(t, err)
			stderr, err := cmd.StderrPipe()
			require.NoError(t, err)
			require.NoError(t, cmd.Start(), neotest.NeedsNamespaces)

			var log strings.Builder
			for lines := bufio.NewScanner(stderr); lines.Scan(); {
				log.WriteString(lines.Text())
				if strings.Contains(lines.Text(), `"loading"`) {
					require.NoError(t, cmd.Process.Signal(c.signal))
				}
			}
			require.Error(t, cmd.Wait())
			require.Equal(t, c.code, cmd.ProcessState.ExitCode(), log.String())
			require.Contains(t, log.String(), c.says)
		})
	}
}

// The run is signalled whenever it pushes its metrics: at its start, and again as it stops.
func TestASecondSignalKillsProcessOne(t *testing.T) {
	pushes := make(chan struct{}, 2)
	gateway := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body) // only then is a closed connection noticed
		pushes <- struct{}{}
		<-r.Context().Done()
	}))
	defer gateway.Close()
	cmd := asProcessOne(t, "run", "--input", "-", "--pushgateway", gateway.URL, "--timeout", "1m")
	_, err := cmd.StdinPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start(), neotest.NeedsNamespaces)
	for range 2 {
		select {
		case <-pushes:
			require.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
		case <-time.After(time.Minute):
			t.Fatal("the run did not push its metrics")
		}
	}
	require.Error(t, cmd.Wait())
	require.Equal(t, 143, cmd.ProcessState.ExitCode())
}

func TestProcessOneKeepsStreamsAndExitCodes(t *testing.T) {
	for _, c := range []struct {
		k, input string
		code     int
		says     string
	}{
		{"2", "source,target\nann,bob\n", 0, "bob"},
		{"many", "", 2, "--k"},
		{"2", "source,target\n", 3, "--allow-empty"},
	} {
		cmd := asProcessOne(t, "run", "--input", "-", "--output", "csv", "--k", c.k)
		cmd.Stdin = strings.NewReader(c.input)
		output, err := cmd.CombinedOutput()
		require.NotNil(t, cmd.ProcessState, "%v; %s", err, neotest.NeedsNamespaces)
		require.Equal(t, c.code, cmd.ProcessState.ExitCode(), string(output))
		require.Contains(t, string(output), c.says)
	}
}
