package main

import (
	"os"
	"os/exec"
	"os/signal"
	"syscall"
)

// superviseIfFirst runs the command in a child and exits with the child's status,
// if this is process 1, as in a container. Otherwise it returns.
//
// Go ends a crash, or a run that gets a second SIGTERM, by sending itself a fatal
// signal. Linux shields process 1 from those, and Go then falls back on status 2,
// which would tell a scheduler that the settings are bad and a retry is futile.
func superviseIfFirst() error {
	if os.Getpid() != 1 {
		return nil
	}
	program, err := os.Executable()
	if err != nil { // there is no /proc
		program = os.Args[0]
	}
	child := exec.Command(program)
	child.Args = os.Args
	child.Stdin, child.Stdout, child.Stderr = os.Stdin, os.Stdout, os.Stderr
	// In our session it would get Ctrl-C from the terminal and again from us, and a second signal kills.
	child.SysProcAttr = &syscall.SysProcAttr{Setsid: true}

	signals := make(chan os.Signal, 8)
	notifyUnlessIgnored(signals, stopSignals...)
	notifyUnlessIgnored(signals, syscall.SIGQUIT, syscall.SIGABRT, syscall.SIGSEGV) // sent to get a stack trace
	defer signal.Stop(signals)
	if err := child.Start(); err != nil {
		return err
	}
	go func() {
		for received := range signals {
			_ = child.Process.Signal(received) // fails only if the child has ended
		}
	}()

	if err := child.Wait(); child.ProcessState == nil {
		fail(err)
	}
	if status, _ := child.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() {
		os.Exit(exitCode(signalError{status.Signal()}))
	}
	os.Exit(child.ProcessState.ExitCode())
	return nil
}
