package main

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"

	"densejob/core"
	"densejob/hypergraph"
)

//go:embed peers.py
var peerScript string

// runPeer hands the script one line for each hyperedge: its weight, then its members.
func runPeer(python string, c *testCase) (found []core.Community, err error) {
	var lines bytes.Buffer
	for e := range hypergraph.Edge(c.index.Edges()) {
		fmt.Fprint(&lines, c.index.Weight(e))
		for _, v := range c.index.Members(e) {
			fmt.Fprint(&lines, " ", v)
		}
		lines.WriteByte('\n')
	}
	cmd := exec.Command(python, "-c", peerScript, c.kind)
	cmd.Stdin, cmd.Stderr = &lines, os.Stderr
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
