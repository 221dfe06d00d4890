//go:build freestanding

package scan

// Instruction is Until by the processor's own means. A program that has those sets it at its start.
var Instruction func(text []byte, b byte) int

// Until returns how many bytes of text come before the first b, which is all of them if there is none.
func Until(text []byte, b byte) int {
	if Instruction != nil {
		return Instruction(text, b)
	}
	return byWords(text, b)
}
