package metrics

import (
	"context"
	"errors"
	"fmt"
	"net/url"

	"github.com/prometheus/client_golang/prometheus/push"
)

// Push sends the run's gauges to the Pushgateway at address, which may hold a
// user name and password. Each job and shard has a group of its own there.
func Push(ctx context.Context, address string, run Run) error {
	target, err := url.Parse(address)
	if err != nil {
		return errors.New("the Pushgateway's address is not a URL")
	}
	user := target.User
	target.User = nil // the pusher's errors quote the URL
	pusher := push.New(target.String(), "densejob").Gatherer(run.registry(nil))
	if password, ok := user.Password(); ok || user.Username() != "" {
		pusher.BasicAuth(user.Username(), password)
	}
	for name, value := range run.identity() {
		pusher.Grouping(name, value)
	}

	send := pusher.PushContext // replaces the whole group
	if run.ExitCode != 0 {
		send = pusher.AddContext // replaces only the gauges that it sends
	}
	if err := send(ctx); err != nil {
		return fmt.Errorf("cannot push the metrics: %w", err)
	}
	return nil
}
