package neotest

import (
	"errors"
	"io"
	"net"
	"sync/atomic"
	"testing"
)

// Proxy stands between a client and a server, and breaks the way back on request.
type Proxy struct {
	// URI reaches the server through the proxy.
	URI string

	listener net.Listener
	cutAfter atomic.Int64
	silent   atomic.Bool
}

// Proxy returns a proxy to the server that lives as long as the test.
func (s *Server) Proxy(t testing.TB) *Proxy {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	p := &Proxy{URI: "bolt://" + listener.Addr().String(), listener: listener}
	t.Cleanup(p.Close)
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go p.forward(client, s.Address)
		}
	}()
	return p
}

// CutAfter drops a connection, once, in place of passing on the server's n-th next byte.
func (p *Proxy) CutAfter(n int64) { p.cutAfter.Store(n) }

// Silence swallows all that the server sends from now on.
func (p *Proxy) Silence() { p.silent.Store(true) }

// Close refuses further connections.
func (p *Proxy) Close() { _ = p.listener.Close() }

func (p *Proxy) forward(client net.Conn, address string) {
	defer func() { _ = client.Close() }()
	server, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	go func() {
		_, _ = io.Copy(server, client)
		_ = server.Close()
	}()
	_, _ = io.Copy(faultyWriter{p, client}, server)
}

type faultyWriter struct {
	proxy  *Proxy
	client io.Writer
}

func (w faultyWriter) Write(data []byte) (int, error) {
	if w.proxy.cutAfter.Load() > 0 && w.proxy.cutAfter.Add(-int64(len(data))) <= 0 {
		return 0, errors.New("cut")
	}
	if w.proxy.silent.Load() {
		return len(data), nil
	}
	return w.client.Write(data)
}
