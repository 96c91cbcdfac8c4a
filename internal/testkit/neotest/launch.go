package neotest

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

func launch(options Options) (*Server, error) {
	if scratch == "" {
		return nil, errors.New("call neotest.Main from TestMain")
	}
	runtime, err := script("neo4j.sh", nil, "runtime")
	if err != nil {
		return nil, err
	}
	port, err := freePort()
	if err != nil {
		return nil, err
	}
	home, err := os.MkdirTemp(scratch, "neo4j-")
	if err != nil {
		return nil, err
	}
	s := serverAt(port)
	var settings []string
	if options.TransactionMemory != "" {
		settings = append(settings, "db.memory.transaction.max="+options.TransactionMemory)
	}
	if options.TransactionTimeout != "" {
		settings = append(settings, "db.transaction.timeout="+options.TransactionTimeout)
	}
	if options.TLS {
		if s.CAFile, err = writeCertificate(filepath.Join(home, "tls")); err != nil {
			return nil, err
		}
		s.URI = "neo4j+s://" + s.Address
		settings = append(settings, "server.bolt.tls_level=REQUIRED", "dbms.ssl.policy.bolt.enabled=true",
			"dbms.ssl.policy.bolt.base_directory=tls", "dbms.ssl.policy.bolt.client_auth=NONE")
	}
	if runtime == "docker" {
		if s.process, err = newContainer(s, settings); err != nil {
			return nil, err
		}
	} else {
		s.process = newJVM(home, port, settings)
	}
	if err := s.process.start(); err != nil {
		s.process.destroy()
		return nil, err
	}
	return s, nil
}

func freePort() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	_, port, err := net.SplitHostPort(listener.Addr().String())
	return port, errors.Join(err, listener.Close())
}

// script runs a command of one of the files in scripts/, with further variables.
func script(name string, env []string, command string) (string, error) {
	cmd := exec.Command(filepath.Join(Root(), "scripts", name), command)
	cmd.Env = append(CleanEnv(), env...)
	output, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("scripts/%s %s: %w\n%s", name, command, err, output)
	}
	return strings.TrimSpace(string(output)), nil
}

// jvm is a server that scripts/test-server.sh runs from the Maven artifacts.
type jvm struct {
	home string
	env  []string
}

func newJVM(home, port string, settings []string) jvm {
	return jvm{home: home, env: []string{
		"LOCAL_NEO4J_DIR=" + home,
		"LOCAL_NEO4J_TEST_PORT=" + port,
		"LOCAL_NEO4J_OWNER=" + strconv.Itoa(os.Getpid()),
		"LOCAL_NEO4J_SETTINGS=" + strings.Join(settings, "\n"),
	}}
}

func (j jvm) start() error {
	_, err := script("test-server.sh", j.env, "start")
	return err
}

func (j jvm) stop() error {
	_, err := script("test-server.sh", j.env, "stop")
	return err
}

// destroy does not wait for an orderly shutdown, since the data is thrown away.
func (j jvm) destroy() {
	text, _ := os.ReadFile(filepath.Join(j.home, "pid"))
	if pid, err := strconv.Atoi(strings.TrimSpace(string(text))); err == nil {
		if server, err := os.FindProcess(pid); err == nil {
			_ = server.Kill()
		}
	}
}
