package main

import (
	"encoding/binary"
	"slices"
)

var le = binary.LittleEndian

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// image is a linked Linux program as it lies in memory.
type image struct {
	goarch  string
	address int    // of memory, which starts with the code
	memory  []byte // up to the end of the variables that have values
	entry   int
	symbols []symbol
}

// at returns the address of a symbol that the linker always defines.
func (im *image) at(name string) int {
	i := slices.IndexFunc(im.symbols, func(s symbol) bool { return s.name == name })
	if i < 0 {
		panic("the linker has not defined " + name)
	}
	return im.symbols[i].address
}

func (im *image) bytes(from, to int) []byte { return im.memory[from-im.address : to-im.address] }

func (im *image) between(from, to string) []byte { return im.bytes(im.at(from), im.at(to)) }

func (im *image) alignment() uint32 {
	if im.goarch == "arm64" {
		return 2
	}
	return 0
}
