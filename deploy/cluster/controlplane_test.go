//go:build cluster && linux

package cluster_test

import (
	"bytes"
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

// A controlPlane is etcd, an API server and the controllers of Jobs and CronJobs, on loopback.
type controlPlane struct {
	url, token string
	client     *http.Client
}

func startControlPlane(t *testing.T) *controlPlane {
	t.Helper()
	script := exec.CommandContext(t.Context(), filepath.Join(neotest.Root(), "scripts", "kubernetes.sh"))
	script.Stderr = os.Stderr
	printed, err := script.Output()
	require.NoError(t, err)
	programs, dir := strings.TrimSpace(string(printed)), t.TempDir()

	start := func(program string, args ...string) {
		cmd := exec.CommandContext(t.Context(), filepath.Join(programs, program), args...)
		var log bytes.Buffer
		cmd.Dir, cmd.Env, cmd.Stderr = dir, []string{}, &log
		cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
		require.NoError(t, cmd.Start())
		t.Cleanup(func() {
			if _ = cmd.Wait(); cmd.ProcessState.Exited() {
				t.Errorf("%s ended by itself:\n%s", program, &log)
			}
		})
	}

	etcd, peer := "http://127.0.0.1:"+neotest.FreePort(t), "http://127.0.0.1:"+neotest.FreePort(t)
	start("etcd", "--data-dir=etcd", "--listen-client-urls="+etcd, "--advertise-client-urls="+etcd,
		"--listen-peer-urls="+peer, "--initial-advertise-peer-urls="+peer, "--initial-cluster=default="+peer)

	port := neotest.FreePort(t)
	c := &controlPlane{url: "https://127.0.0.1:" + port, token: rand.Text()}
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	require.NoError(t, err)
	writeFile(t, filepath.Join(dir, "accounts.key"), pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)}))
	writeFile(t, filepath.Join(dir, "tokens.csv"), []byte(c.token+",admin,admin,system:masters\n"))
	start("kube-apiserver", "--etcd-servers="+etcd, "--bind-address=127.0.0.1", "--secure-port="+port, "--cert-dir=.",
		"--advertise-address=127.0.0.1", "--endpoint-reconciler-type=none", // which would refuse a loopback address
		"--token-auth-file=tokens.csv", "--authorization-mode=RBAC", "--service-cluster-ip-range=10.0.0.0/24",
		"--service-account-issuer="+c.url, "--service-account-key-file=accounts.key", "--service-account-signing-key-file=accounts.key")

	certificate := filepath.Join(dir, "apiserver.crt") // the server makes its own
	await(t, "the API server", func() bool {
		trusted := x509.NewCertPool()
		content, _ := os.ReadFile(certificate)
		c.client = &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted}}}
		if !trusted.AppendCertsFromPEM(content) {
			return false
		}
		_, err := c.request(http.MethodGet, "/readyz", "", nil)
		return err == nil
	})

	writeFile(t, filepath.Join(dir, "kubeconfig"), fmt.Appendf(nil, `
clusters: [{name: test, cluster: {server: %q, certificate-authority: %q}}]
users: [{name: test, user: {token: %q}}]
contexts: [{name: test, context: {cluster: test, user: test}}]
current-context: test`, c.url, certificate, c.token))
	start("kube-controller-manager", "--kubeconfig=kubeconfig", "--controllers=job,cronjob,serviceaccount", "--leader-elect=false", "--secure-port=0")
	return c
}

// request returns the body of the API server's answer. A refusal is an error.
func (c *controlPlane) request(method, path, contentType string, body []byte) ([]byte, error) {
	request, err := http.NewRequest(method, c.url+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+c.token)
	request.Header.Set("Content-Type", contentType)
	response, err := c.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	answer, err := io.ReadAll(response.Body)
	if response.StatusCode >= http.StatusMultipleChoices {
		return nil, refusal{response.StatusCode, fmt.Sprintf("%s %s: %s", method, path, answer)}
	}
	if warning := response.Header.Get("Warning"); warning != "" { // such as a pod template that the policy would refuse
		return nil, fmt.Errorf("%s %s: %s", method, path, warning)
	}
	return answer, err
}

type refusal struct {
	status int
	text   string
}

func (r refusal) Error() string { return r.text }

// create sends a manifest, in which an unknown field is an error.
func (c *controlPlane) create(collection, manifest string) error {
	_, err := c.request(http.MethodPost, collection+"?fieldValidation=Strict", "application/yaml", []byte(manifest))
	return err
}

func (c *controlPlane) patchStatus(object string, status []byte) error {
	_, err := c.request(http.MethodPatch, object+"/status", "application/merge-patch+json", fmt.Appendf(nil, `{"status": %s}`, status))
	return err
}

func get[T any](t *testing.T, c *controlPlane, path string) (object T) {
	t.Helper()
	answer, err := c.request(http.MethodGet, path, "", nil)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(answer, &object))
	return object
}

// await calls done, on the test's own goroutine, until it returns true.
func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(5 * time.Minute); !done(); time.Sleep(200 * time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "waited in vain for %s", what)
	}
}

func writeFile(t *testing.T, path string, content []byte) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o750))
	require.NoError(t, os.WriteFile(path, content, 0o600))
}
