//go:build !linux

package bigarray

func advise([]byte) {}
