//go:build freestanding && !wasm

package crc

import "github.com/sheaf/sheaf/stub/internal/runtime"

func update(crc uint32, b []byte) uint32 {
	if runtime.HasCRC {
		return runtime.UpdateCRC(crc, b)
	}
	return updateByTable(crc, b)
}
