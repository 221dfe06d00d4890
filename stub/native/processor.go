//go:build freestanding

package main

import (
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/internal/decode/scan"
	"github.com/sheaf/sheaf/stub/internal/runtime"
)

// useProcessor gives the decoders what this processor can do for them.
func useProcessor() {
	scan.Instruction = runtime.Until
	if runtime.HasCRC {
		crc.Instruction = runtime.UpdateCRC
	}
}
