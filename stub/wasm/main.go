//go:build wasm

// The web reader's decoder: a session, and the few functions by which a page talks to it.
package main

import (
	"unsafe"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/stub/internal/linked"
	"github.com/sheaf/sheaf/stub/internal/session"
)

var (
	current interface{ Serve(request []byte) []byte }
	request []byte
)

// main runs again after a read has thrown, since that is how the page resets the stack.
func main() {
	if current != nil {
		return
	}
	if s := session.New(page{}, linked.Codecs); linked.Has(container.NeedPassphrase) {
		current = &session.Locking{Session: s}
	} else {
		current = s
	}
}

// reserve returns where to write a request.
//
//go:wasmexport reserve
func reserve(length int32) *byte {
	request = wire.Resize(request, int(length))
	return unsafe.SliceData(request)
}

//go:wasmexport serve
func serve() {
	reply := current.Serve(request)
	giveReply(unsafe.SliceData(reply), int32(len(reply)))
}

//go:wasmimport host reply
func giveReply(p *byte, length int32)

// readContainer fills p from an offset of the container, and returns how many bytes there were.
// The offset is given as its 30 low bits and the rest.
//
//go:wasmimport host read
func readContainer(p *byte, length, low, high int32) int32

type page struct{}

func (page) ReadAt(p []byte, off int64) (int, error) {
	return int(readContainer(unsafe.SliceData(p), int32(len(p)), int32(off&(1<<30-1)), int32(off>>30))), nil
}
