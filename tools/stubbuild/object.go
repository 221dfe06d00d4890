package main

import (
	_ "embed"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
)

// Go starts each function with a test of whether its stack must grow, and ends it with the code that has it grown.
// That is a tenth of a stub, whose stacks are large and never grow. So the compiler is asked to leave the test out,
// and the linker is not told, because it would hold such functions to the 800 bytes that Go's runtime keeps spare.

// objectSource is part of the key of each compiled package, since this file shapes them.
//
//go:embed object.go
var objectSource string

// withoutStackTests returns source in which each function is marked go:nosplit.
func withoutStackTests(name, source string) (string, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, name, source, parser.SkipObjectResolution)
	if err != nil {
		return "", err
	}
	for _, declaration := range slices.Backward(file.Decls) {
		if f, ok := declaration.(*ast.FuncDecl); ok && f.Body != nil {
			at := files.Position(f.Pos())
			// The second directive keeps the line numbers in the compiler's messages right.
			source = source[:at.Offset] + "\n//go:nosplit\n//line " + at.String() + "\n" + source[at.Offset:]
		}
	}
	return source, nil
}

// The layout of Go's object files, from cmd/internal/goobj and cmd/internal/objabi.
const (
	textHeaderEnd = "\n!\n"
	objectMagic   = "\x00go120ld"
	blockOffsets  = len(objectMagic) + 8 + 4 // after a fingerprint and flags

	firstSymbolBlock, symbolBlocks        = 3, 4 // of the symbols that the package defines
	relocationIndexBlock, relocationBlock = 11, 14

	symbolSize, symbolFlags = 21, 11
	flagNoSplit, flagType   = 1 << 4, 1 << 6

	relocationSize, relocationKind = 23, 5 // and first its offset in the symbol
	kindAddress, kindAddressOffset = 1, 5
	kindWeak                       = 1 << 15
)

// markObject changes two kinds of flag in a package's archive, and none of its code or data. It clears the
// nosplit mark. And it makes weak what a type's description refers to, such as its name and the types of its fields,
// so that the linker leaves out what nothing else needs. Our runtime follows only the function that compares.
func markObject(archive []byte) error {
	at := only(archive, []byte(textHeaderEnd+objectMagic))
	if at < 0 {
		return errors.New("the compiler's object file is not laid out as expected")
	}
	object := archive[at+len(textHeaderEnd):]
	blocks := func(first, count int) []byte {
		return object[le.Uint32(object[blockOffsets+4*first:]):le.Uint32(object[blockOffsets+4*(first+count):])]
	}
	index, relocations := blocks(relocationIndexBlock, 1), blocks(relocationBlock, 1)
	for symbol := range slices.Chunk(blocks(firstSymbolBlock, symbolBlocks), symbolSize) {
		symbol[symbolFlags] &^= flagNoSplit
		if symbol[symbolFlags]&flagType != 0 {
			weaken(relocations[relocationSize*le.Uint32(index) : relocationSize*le.Uint32(index[4:])])
		}
		index = index[4:]
	}
	return nil
}

func weaken(relocations []byte) {
	for r := range slices.Chunk(relocations, relocationSize) {
		offset, kind := le.Uint32(r), le.Uint16(r[relocationKind:])
		if (kind == kindAddress || kind == kindAddressOffset) && offset != equalField {
			le.PutUint16(r[relocationKind:], kind|kindWeak)
		}
	}
}
