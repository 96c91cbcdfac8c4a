// Densejob finds the most valuable connected groups of at most k nodes in a
// Neo4j graph or hypergraph, and writes them back as labelled node sets.
//
// This package holds the commands, the signals and the exit codes. It is the
// only one that ends the process.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/rs/zerolog"

	"densejob/cmd/densejob/internal/console"
	"densejob/config"
	"densejob/internal/fault"
)

// grace is how long a command may take to free its lease after a signal or the timeout.
const grace = 4 * time.Second

var stopSignals = []os.Signal{syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP}

var errTimeout = errors.New("stopped by the timeout")

// A signalError is the cause of a stop by a signal.
type signalError struct{ signal syscall.Signal }

func (e signalError) Error() string {
	return fmt.Sprintf("stopped by signal %d (%s)", int(e.signal), e.signal)
}

func main() {
	// Go would end a crash with status 2, which here tells a scheduler not to retry.
	debug.SetTraceback("crash")
	if err := superviseIfFirst(); err != nil {
		console.New(os.Stderr, zerolog.WarnLevel).Log.Warn().Err(err).
			Msg("cannot start a child as process 1, so a crash would exit with code 2; run it under an init process")
	}

	ctx, stop := context.WithCancelCause(context.Background())
	stopOnSignal(stop)
	if err := await(ctx, func() error { return newRoot().ExecuteContext(context.WithValue(ctx, stopKey{}, stop)) }); err != nil {
		fail(err)
	}
}

// fail logs an error and ends the process with its exit code.
func fail(err error) {
	code := exitCode(err)
	console.New(os.Stderr, zerolog.ErrorLevel).Log.Error().Int("exit_code", code).Msg(config.Redact(err.Error()))
	os.Exit(code)
}

// stopKey finds, in a command's context, the function that stops the process's work.
type stopKey struct{}

// stopOnSignal stops the work on the first signal. A second one kills the process.
func stopOnSignal(stop context.CancelCauseFunc) {
	signals := make(chan os.Signal, 1)
	notifyUnlessIgnored(signals, stopSignals...)
	go func() {
		received, _ := (<-signals).(syscall.Signal)
		signal.Stop(signals)
		stop(signalError{received})
	}()
}

// notifyUnlessIgnored leaves alone a signal that the parent had ignored, as nohup does.
func notifyUnlessIgnored(signals chan<- os.Signal, wanted ...os.Signal) {
	for _, s := range wanted {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
}

// await returns what work returns. Once ctx has ended, it waits no longer than
// the grace period.
func await(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case err = <-done:
		case <-time.After(grace):
			err = ctx.Err()
		}
	}
	return blame(ctx, err)
}

// blame puts a failure down to the signal or the timeout, if one has ended ctx.
func blame(ctx context.Context, err error) error {
	cause := context.Cause(ctx)
	switch {
	case err == nil || cause == nil || errors.Is(err, cause):
		return err
	case err.Error() == context.Canceled.Error():
		return cause
	default:
		return fmt.Errorf("%w: %w", cause, err)
	}
}

// exitCode maps an error to the status that docs/operations.md promises for it.
func exitCode(err error) int {
	stopped, bySignal := errors.AsType[signalError](err)
	switch {
	case err == nil:
		return 0
	case bySignal:
		return 128 + int(stopped.signal)
	case errors.Is(err, errTimeout):
		return 8
	case errors.Is(err, fault.ErrSettings):
		return 2
	case errors.Is(err, fault.ErrData):
		return 3
	case errors.Is(err, fault.ErrUnreachable):
		return 4
	case errors.Is(err, fault.ErrAuth):
		return 5
	case errors.Is(err, fault.ErrLeaseHeld):
		return 6
	case errors.Is(err, fault.ErrTooLarge):
		return 7
	default:
		return 1
	}
}
