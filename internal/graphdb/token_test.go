package graphdb_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"net"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// An issuer stands in for a server that takes bearer tokens, as Community does
// not. It speaks enough Bolt 5.4 to answer every request with no rows.
type issuer struct {
	valid   atomic.Pointer[string]
	refusal string // the status code for any other token
}

// The tags of Bolt's messages.
const (
	boltReset   = 0x0F
	boltLogon   = 0x6A
	boltSuccess = 0x70
	boltIgnored = 0x7E
	boltFailure = 0x7F
)

func (i *issuer) listen(t *testing.T) (uri string) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go i.serve(client)
		}
	}()
	return "bolt://" + listener.Addr().String()
}

func (i *issuer) serve(client net.Conn) {
	defer func() { _ = client.Close() }()
	if _, err := io.ReadFull(client, make([]byte, 20)); err != nil {
		return
	}
	_, _ = client.Write([]byte{0, 0, 4, 5})
	var logon []byte
	failed := false
	for {
		var size uint16
		if binary.Read(client, binary.BigEndian, &size) != nil {
			return
		}
		request := make([]byte, size+2) // one chunk, and the end mark
		if _, err := io.ReadFull(client, request); err != nil {
			return
		}
		if request[1] == boltLogon {
			logon = request
		}
		answer := boltMessage(boltSuccess, "server", "Neo4j/5.26.0")
		switch {
		case request[1] == boltReset:
			failed = false
		case failed:
			answer = []byte{0xB0, boltIgnored}
		case logon != nil && !bytes.Contains(logon, []byte(*i.valid.Load())) && (request[0] != 0xB0):
			answer, failed = boltMessage(boltFailure, "code", i.refusal, "message", "no"), true
		}
		_, _ = client.Write(append(append([]byte{0, byte(len(answer))}, answer...), 0, 0))
	}
}

// boltMessage packs a message whose one field is a map of short strings.
func boltMessage(tag byte, keysAndValues ...string) []byte {
	message := []byte{0xB1, tag, 0xA0 + byte(len(keysAndValues)/2)}
	for _, text := range keysAndValues {
		message = append(append(message, 0xD0, byte(len(text))), text...)
	}
	return message
}

func TestATokenFileIsReadAgainWhenItsTokenIsRefused(t *testing.T) {
	for _, refusal := range []string{"TokenExpired", "Unauthorized"} {
		t.Run(refusal, func(t *testing.T) {
			server := &issuer{refusal: "Neo.ClientError.Security." + refusal}
			server.valid.Store(new("first-s3cret"))
			path := filepath.Join(t.TempDir(), "token")
			db := open(t, graphdb.Config{URI: server.listen(t), BearerToken: "first-s3cret", TokenFile: path, RetryFor: 300 * time.Millisecond})

			server.valid.Store(new("second-s3cret"))
			require.NoError(t, os.WriteFile(path, []byte("second-s3cret\r\n"), 0o600))
			_, err := db.Query(t.Context(), "RETURN 1", nil)
			require.NoError(t, err)

			server.valid.Store(new("third-s3cret"))
			_, err = db.Query(t.Context(), "RETURN 1", nil)
			require.ErrorIs(t, err, fault.ErrAuth)
			require.ErrorContains(t, err, "bearer token")
			require.NotContains(t, err.Error(), "s3cret")
		})
	}
}
