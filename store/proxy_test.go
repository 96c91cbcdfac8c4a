package store

import (
	"bytes"
	"io"
	"net"
	"sync"
	"sync/atomic"

	"github.com/stretchr/testify/require"
)

// A mishap is what a proxy does to one request. Proxies that count bytes or
// time cannot aim at a commit, where the cases that matter lie.
type mishap int

const (
	cutRequest   mishap = iota // drop the connection instead of passing the request on
	cutAnswer                  // pass it on, and drop the connection when the answer comes
	loseRequest                // never pass it on
	loseAnswer                 // pass it on, and never answer again
	delayRequest               // pass it on when strike has returned
)

// request is what a client has sent in one go.
type request struct {
	number     int // counted from 1 over all connections
	data       []byte
	publishing bool // part of the publishing transaction, from its first change to a run
	hasJoined  bool // its connection has created memberships
}

var boltCommit = []byte{0, 2, 0xB0, 0x12, 0, 0}

func (r request) has(text string) bool { return bytes.Contains(r.data, []byte(text)) }

func isPublishing(r request) bool { return r.publishing }

func isPublishingCommit(r request) bool { return r.publishing && bytes.Equal(r.data, boltCommit) }

// proxy relays Bolt on loopback, and visits a mishap on the first request that aim picks.
type proxy struct {
	uri    string
	mishap mishap
	aim    func(request) bool
	strike func() // runs when that request, or its answer, is held back

	mutex    sync.Mutex
	requests int
	struck   atomic.Bool
}

func (w world) proxy(p *proxy) *proxy {
	w.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(w, err)
	w.Cleanup(func() { _ = listener.Close() })
	p.uri = "bolt://" + listener.Addr().String()
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go p.relay(client, w.server.Address)
		}
	}()
	return p
}

func (p *proxy) picks(r request) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.requests++
	r.number = p.requests
	return !p.struck.Load() && p.aim(r) && !p.struck.Swap(true)
}

func (p *proxy) relay(client net.Conn, address string) {
	defer func() { _ = client.Close() }()
	server, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	var doomed atomic.Bool // the next answer is the one to hold back
	go func() {
		defer func() { _ = server.Close() }()
		publishing, hasJoined := false, false
		for data := range chunks(client) {
			r := request{data: data}
			r.publishing = publishing || r.has("CREATE (x:DenseRun)")
			publishing = r.publishing && !isPublishingCommit(r)
			hasJoined = hasJoined || r.has("CREATE (x)-[:IN_DENSE_COMMUNITY")
			r.hasJoined = hasJoined
			if p.picks(r) {
				switch p.mishap {
				case cutRequest, loseRequest:
					p.holdBack(client)
					return
				case cutAnswer, loseAnswer:
					doomed.Store(true)
				case delayRequest:
					p.strike()
				}
			}
			_, _ = server.Write(data) // a broken connection ends the reads too
		}
	}()
	for data := range chunks(server) {
		if doomed.Load() {
			p.holdBack(server)
			return
		}
		_, _ = client.Write(data)
	}
}

// holdBack returns when the connection is to be dropped.
func (p *proxy) holdBack(sender net.Conn) {
	if p.strike != nil {
		p.strike()
	}
	if p.mishap == loseRequest || p.mishap == loseAnswer {
		_, _ = io.Copy(io.Discard, sender)
	}
}

func chunks(conn net.Conn) func(func([]byte) bool) {
	return func(yield func([]byte) bool) {
		buffer := make([]byte, 1<<16)
		for {
			if n, err := conn.Read(buffer); err != nil || !yield(buffer[:n]) {
				return
			}
		}
	}
}
