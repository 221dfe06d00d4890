package repair

import (
	"io"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/htmlfile"
)

// Wrapping says how a file is made of its head and its container.
//
// Recovery data cannot guard a checksum or a signature that covers the recovery data itself. So it guards what
// those are made from, and a repair wraps the file again as packing did.
type Wrapping uint8

// The wrappings.
const (
	Plain Wrapping = iota // a Linux executable, or a bare container, whose head is empty
	Windows
	MacOS
	HTML
)

// systems names the wrappings as targets do, before any slash.
var systems = [...]string{Plain: "linux", Windows: "windows", MacOS: "darwin", HTML: "html"}

// WrappingOf returns that of a target, such as "html" or "windows/amd64".
func WrappingOf(target string) Wrapping {
	system, _, _ := strings.Cut(target, "/")
	return Wrapping(max(slices.Index(systems[:], system), int(Plain)))
}

// System returns the part of a target that decides the wrapping.
func (k Wrapping) System() string { return systems[k] }

// readHead returns the head of a file as recovery data guards it.
func (k Wrapping) readHead(file io.ReaderAt, size int64) ([]byte, error) {
	var offset int64
	if k == HTML {
		offset = htmlfile.HeadOffset
	}
	head := make([]byte, size)
	_, err := forgiving{file}.ReadAt(head, offset)
	exe.Blank(systems[k], head)
	return head, err
}
