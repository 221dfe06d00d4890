//go:build freestanding

package crc

// Instruction adds bytes to a CRC by the processor's own means. A program that has those sets it before it calls Sum.
var Instruction func(crc uint32, b []byte) uint32

// Sum returns the CRC-32C of b. Its first call must not overlap another.
func Sum(b []byte) uint32 {
	if Instruction != nil {
		return ^Instruction(^uint32(0), b)
	}
	return ^updateByTable(^uint32(0), b)
}
