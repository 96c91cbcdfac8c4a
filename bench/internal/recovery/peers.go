package recovery

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"os"
	"os/exec"

	"densejob/bench/internal/cases"

	"densejob/core"
)

//go:embed peers.py
var peerScript string

func runPeer(python string, c *testCase) (found []core.Community, err error) {
	cmd := exec.Command(python, "-c", peerScript, c.kind)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(cases.Lines(c.index)), os.Stderr
	printed, err := cmd.Output()
	if err != nil {
		return nil, err
	}
	var groups [][]node
	err = json.Unmarshal(printed, &groups)
	for _, members := range groups {
		found = append(found, core.Community{Members: members})
	}
	return found, err
}
