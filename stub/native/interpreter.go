//go:build freestanding || unix

package main

import (
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/extract/system"
)

// missingInterpreter returns the interpreter or the loader that a program names and the system lacks, or "" if it cannot tell.
func missingInterpreter(program string) string {
	const deepest = 5 // Linux lets an interpreter be a script in its turn, to about this depth
	for range deepest {
		file, _, err := system.OpenFile(program)
		if err != nil {
			return program
		}
		program = interpreterOf(file)
		file.Close()
		if program == "" {
			break
		}
	}
	return ""
}

// interpreterOf reads a #! line, or the headers of a 64-bit ELF file.
func interpreterOf(file system.File) string {
	const (
		tableField, countField              = 32, 56 // of the file's header
		headerSize, offsetField, interpType = 56, 8, 3
	)
	head := make([]byte, 4096)
	_, _ = file.ReadAt(head, 0) // what is not read stays zero, and names nothing
	if string(head[:2]) == "#!" {
		return firstWord(head[2:], " \t\n\x00")
	}
	if string(head[:5]) != "\x7fELF\x02" {
		return ""
	}
	table := int64(wire.Uint64(head[tableField:]))
	for i := range int64(wire.Uint16(head[countField:])) {
		if n, _ := file.ReadAt(head[:headerSize], table+i*headerSize); n == headerSize && wire.Uint32(head) == interpType {
			n, _ = file.ReadAt(head, int64(wire.Uint64(head[offsetField:])))
			return firstWord(head[:n], "\x00")
		}
	}
	return ""
}

func firstWord(text []byte, separators string) (word string) {
	for i := range text {
		if character := string(text[i : i+1]); system.Index(separators, character) < 0 {
			word += character
		} else if word != "" {
			break
		}
	}
	return word
}
