package metrics

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

func TestJobNamesArriveIntact(t *testing.T) {
	gateway := neotest.Pushgateway(t)
	names := []string{"default", "a b", "a+b", "a%20b", ".", "..", "a/b", "../x", "a?b#c", `"q" \`, "größe 環", "x@base64", "="}
	for i, name := range names {
		run := success()
		run.Job, run.Result.Input.Nodes = name, i+1
		require.NoError(t, Push(t.Context(), gateway+"/", run), name)
	}
	for i, name := range names {
		assert.EqualValues(t, i+1, neotest.Scrape(t, gateway, name, "1/4")["input_nodes"], name)
	}
}

func TestGatewayKeepsTheLastSuccessUntilTheNext(t *testing.T) {
	gateway := neotest.Pushgateway(t)
	pushed := func(run Run) map[string]float64 {
		require.NoError(t, Push(t.Context(), gateway, run))
		return neotest.Scrape(t, gateway, run.Job, run.Shard)
	}
	require.Equal(t, map[string]float64{"last_start_timestamp_seconds": 2900}, pushed(running()))

	want := pushed(success())
	require.Subset(t, want, map[string]float64{"last_start_timestamp_seconds": 900, "last_success_timestamp_seconds": 1000, "best_gap_ratio": 0.25})
	want["last_start_timestamp_seconds"], want["last_run_timestamp_seconds"], want["last_run_exit_code"] = 1900, 2000, 4
	require.Equal(t, want, pushed(failure()))
	want["last_start_timestamp_seconds"] = 2900
	require.Equal(t, want, pushed(running()))

	unproved := success()
	unproved.Result.Communities = nil
	require.NotContains(t, pushed(unproved), "best_gap_ratio")

	otherShard := failure()
	otherShard.Shard = "2/4"
	require.NotContains(t, pushed(otherShard), "last_success_timestamp_seconds")
	require.Contains(t, neotest.Scrape(t, gateway, unproved.Job, "1/4"), "last_success_timestamp_seconds")
}

func TestThePasswordIsSentAndStaysOutOfErrors(t *testing.T) {
	passwords := make(chan string, 1)
	gateway := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, password, _ := r.BasicAuth()
		passwords <- password
		http.NotFound(w, r)
	}))
	address := strings.Replace(gateway.URL, "://", "://ops:hunter%2F2@", 1)
	refused := Push(t.Context(), address, success())
	require.Equal(t, "hunter/2", <-passwords)
	require.ErrorContains(t, refused, "404")
	gateway.Close()
	unreachable := Push(t.Context(), address, success())
	require.Error(t, unreachable)
	require.NotContains(t, refused.Error()+unreachable.Error(), "hunter")
}
