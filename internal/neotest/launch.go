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

const heap = "512m"

func launch(options Options) (*Server, error) {
	if scratch == "" {
		return nil, errors.New("call neotest.Main from TestMain")
	}
	runtime, err := script(nil, "runtime")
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
	settings := []string{
		"server.memory.pagecache.size=256m",
		"db.shutdown_transaction_end_timeout=1s",
		"dbms.security.auth_max_failed_attempts=0", // a test of a wrong password must not lock the others out
	}
	if options.TransactionMemory != "" {
		settings = append(settings, "db.memory.transaction.max="+options.TransactionMemory)
	}
	if options.TransactionTimeout != "" {
		settings = append(settings, "db.transaction.timeout="+options.TransactionTimeout,
			"db.transaction.monitor.check.interval=100ms")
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

func script(env []string, command string) (string, error) {
	cmd := exec.Command(filepath.Join(Root(), "scripts", "neo4j.sh"), command)
	cmd.Env = append(CleanEnv(), env...)
	output, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("scripts/neo4j.sh %s: %w\n%s", command, err, output)
	}
	return strings.TrimSpace(string(output)), nil
}

// jvm is a server that scripts/neo4j.sh runs from the Maven artifacts.
type jvm struct {
	home string
	env  []string
}

func newJVM(home, port string, settings []string) jvm {
	return jvm{home: home, env: []string{
		"LOCAL_NEO4J_DIR=" + home,
		"LOCAL_NEO4J_PORT=" + port,
		"LOCAL_NEO4J_HEAP=" + heap,
		"LOCAL_NEO4J_OWNER=" + strconv.Itoa(os.Getpid()),
		"LOCAL_NEO4J_SETTINGS=" + strings.Join(settings, "\n"),
		// A short-lived server never earns back the optimising compiler or a concurrent collector.
		"LOCAL_NEO4J_JAVA_OPTS=-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xms" + heap + " -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote",
	}}
}

func (j jvm) start() error {
	_, err := script(j.env, "start")
	return err
}

func (j jvm) stop() error {
	_, err := script(j.env, "stop")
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
