package repair

import (
	"io"
	"strings"

	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/htmlfile"
	"github.com/sheaf/sheaf/internal/wrap/sections"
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

// systems names the wrappings as package exe does.
var systems = [HTML + 1]string{Plain: "linux", Windows: "windows", MacOS: "darwin"}

// WrappingOf returns that of a target, such as "html" or "windows/amd64".
func WrappingOf(target string) Wrapping {
	switch system, _, _ := strings.Cut(target, "/"); system {
	case systems[Windows]:
		return Windows
	case systems[MacOS]:
		return MacOS
	case "html":
		return HTML
	}
	return Plain
}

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

func (k Wrapping) write(w io.Writer, head []byte, container *io.SectionReader) error {
	switch k {
	case Plain:
		whole := sections.Join(sections.Of(head), container)
		_, err := io.CopyBuffer(w, whole, make([]byte, min(whole.Size(), 1<<20)))
		return err
	case HTML:
		return htmlfile.Write(w, head, container)
	}
	return exe.Write(w, systems[k], head, container)
}
