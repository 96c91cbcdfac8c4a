package neotest

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheScriptSaysWhatToInstall(t *testing.T) {
	bare := t.TempDir()
	for _, tool := range []string{"bash", "dirname"} {
		path, err := exec.LookPath(tool)
		require.NoError(t, err)
		require.NoError(t, os.Symlink(path, filepath.Join(bare, tool)))
	}
	for runtime, says := range map[string]string{
		"":       "install either Maven and Java 17 or newer, or a running Docker engine",
		"maven":  "install Maven and Java 17 or newer",
		"docker": "needs a running Docker engine",
		"podman": "must be maven or docker",
	} {
		_, err := script("neo4j.sh", []string{
			"PATH=" + bare, "XDG_CACHE_HOME=" + bare, "LOCAL_NEO4J_VERSION=5.26.30", "LOCAL_NEO4J_RUNTIME=" + runtime,
		}, "start")
		require.ErrorContains(t, err, says)
	}
}

func TestTheScriptLeavesAnotherProgramsPortAlone(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer func() { _ = listener.Close() }()
	_, port, err := net.SplitHostPort(listener.Addr().String())
	require.NoError(t, err)

	_, err = script("neo4j.sh", []string{"LOCAL_NEO4J_DIR=" + t.TempDir(), "LOCAL_NEO4J_PORT=" + port}, "start")
	require.ErrorContains(t, err, port)
}
