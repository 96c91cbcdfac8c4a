package neotest

import (
	"cmp"
	"context"
	"net/netip"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	dockercontainer "github.com/moby/moby/api/types/container"
	"github.com/moby/moby/api/types/network"
	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/wait"

	"densejob/internal/graphdb"
)

const (
	boltPort       = "7687/tcp"
	containerStart = 3 * time.Minute
)

// container is a server in the official image.
type container struct{ testcontainers.Container }

func newContainer(s *Server, settings []string) (container, error) {
	version := cmp.Or(os.Getenv("LOCAL_NEO4J_VERSION"), "5.26.30")
	settings = append(settings, "dbms.usage_report.enabled=false", "server.bolt.advertised_address="+s.Address,
		// The rest is what scripts/test-server.sh sets.
		"server.memory.heap.max_size=512m", "server.memory.pagecache.size=256m", "db.shutdown_transaction_end_timeout=1s",
		"db.transaction.monitor.check.interval=100ms", "dbms.security.auth_max_failed_attempts=0")
	if !strings.HasPrefix(version, "5.") {
		// Versions before 2026.05 know only one of the two fleet settings, or neither, and would refuse to start.
		settings = append(settings, "dbms.fleet_manager.enabled=false", "server.fleet_discovery.enabled=false",
			"server.config.strict_validation.enabled=false")
	}
	address := netip.MustParseAddrPort(s.Address)
	request := testcontainers.ContainerRequest{
		Image:        "neo4j:" + version,
		Env:          map[string]string{"NEO4J_AUTH": s.Username + "/" + s.Password},
		ExposedPorts: []string{boltPort},
		// Docker would choose another port at a restart.
		HostConfigModifier: func(host *dockercontainer.HostConfig) {
			host.PortBindings = network.PortMap{network.MustParsePort(boltPort): {
				{HostIP: address.Addr(), HostPort: strconv.Itoa(int(address.Port()))},
			}}
		},
		WaitingFor: wait.ForNop(func(ctx context.Context, _ wait.StrategyTarget) error { return s.await(ctx) }),
	}
	variable := strings.NewReplacer("_", "__", ".", "_")
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		request.Env["NEO4J_"+variable.Replace(name)] = value
	}
	if s.CAFile != "" {
		for _, name := range []string{keyFile, certificateFile} {
			request.Files = append(request.Files, testcontainers.ContainerFile{
				HostFilePath:      filepath.Join(filepath.Dir(s.CAFile), name),
				ContainerFilePath: "/var/lib/neo4j/tls/" + name,
				FileMode:          0o644,
			})
		}
	}
	created, err := testcontainers.GenericContainer(context.Background(),
		testcontainers.GenericContainerRequest{ContainerRequest: request})
	return container{created}, err
}

func (c container) start() error { return c.Start(context.Background()) }
func (c container) stop() error  { return c.Stop(context.Background(), nil) }
func (c container) destroy()     { _ = c.Terminate(context.Background()) }

// await returns when the server answers a query.
func (s *Server) await(ctx context.Context) error {
	for deadline := time.Now().Add(containerStart); ; time.Sleep(time.Second) {
		db, err := graphdb.Open(ctx, s.Config())
		if err == nil {
			db.Close()
			return nil
		}
		if time.Now().After(deadline) {
			return err
		}
	}
}
