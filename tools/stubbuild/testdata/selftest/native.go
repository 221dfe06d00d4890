//go:build !wasm

package main

import "github.com/sheaf/sheaf/stub/internal/runtime"

func forgetInstruction() { runtime.HasCRC = false }

func threads() bool {
	var there bool
	thread := new(runtime.Thread)
	if !thread.Start(func() { there = grows() }) {
		return false
	}
	here := grows()
	thread.Wait()
	return here && there
}
