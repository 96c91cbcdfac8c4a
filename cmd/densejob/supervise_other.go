//go:build !linux

package main

// superviseIfFirst has work to do only on Linux, where a container's program is process 1.
func superviseIfFirst() error { return nil }
