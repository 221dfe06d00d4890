//go:build !wasm

package main

import (
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/stub/internal/runtime"
)

func useInstruction() {
	if runtime.HasCRC {
		crc.Instruction = runtime.UpdateCRC
	}
}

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
