package metrics

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"

	"github.com/prometheus/common/expfmt"
)

// maxRefusal is how many bytes of a refusal an error quotes.
const maxRefusal = 300

// Push sends the run's gauges to the Pushgateway at address, which may hold a
// user name and password. Each job and shard has a group of its own there.
func Push(ctx context.Context, address string, run Run) error {
	if err := push(ctx, address, run); err != nil {
		return fmt.Errorf("cannot push the metrics: %w", err)
	}
	return nil
}

// push does without Prometheus's own client, which encodes a label in base64 only
// if it holds a slash. "a b" would then arrive as "a+b", and ".." not at all.
func push(ctx context.Context, address string, run Run) error {
	gateway, err := url.Parse(address)
	if err != nil {
		return errors.New("the Pushgateway's address is not a URL") // err would quote the password
	}
	user := gateway.User
	gateway.User = nil // the client's errors quote the URL
	encode := func(label string) string { return base64.RawURLEncoding.EncodeToString([]byte(label)) }
	group := gateway.JoinPath("metrics/job/densejob", "job_name@base64", encode(run.Job), "shard@base64", encode(run.Shard))

	families, err := run.registry(nil).Gather()
	if err != nil {
		return err
	}
	var body bytes.Buffer
	for _, family := range families {
		if _, err := expfmt.MetricFamilyToText(&body, family); err != nil {
			return err
		}
	}
	method := http.MethodPost // replaces only the gauges that it sends
	if run.succeeded() {
		method = http.MethodPut // replaces the whole group
	}
	request, err := http.NewRequestWithContext(ctx, method, group.String(), &body)
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", string(expfmt.NewFormat(expfmt.TypeTextPlain)))
	if password, ok := user.Password(); ok || user.Username() != "" {
		request.SetBasicAuth(user.Username(), password)
	}

	client := http.Client{CheckRedirect: keepMethod}
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	// A Pushgateway that has stored the gauges answers without a body. A login page has one.
	answer, _ := io.ReadAll(io.LimitReader(response.Body, maxRefusal))
	answer = bytes.TrimSpace(answer)
	switch accepted := response.StatusCode == http.StatusOK || response.StatusCode == http.StatusAccepted; {
	case response.Header.Get("Location") != "" || accepted && bytes.HasPrefix(answer, []byte("<")):
		return fmt.Errorf("%s answered %s with a redirect or a web page, as a login does, so nothing was stored; "+
			"give the Pushgateway's own address", gateway.Host, response.Status)
	case !accepted:
		return fmt.Errorf("%s answered %s: %q", gateway.Host, response.Status, answer)
	}
	return nil
}

// keepMethod follows only a redirect that repeats the push. The others would turn it into a GET.
func keepMethod(next *http.Request, earlier []*http.Request) error {
	const mostRedirects = 10
	if next.Method != earlier[0].Method || len(earlier) == mostRedirects {
		return http.ErrUseLastResponse
	}
	return nil
}
