package exe

import (
	"io"
	"slices"
)

// WriteUnsummed is Write for a container that ends in a signature of the file before it. It leaves the checksum in a Windows
// header zero, since that would depend on the signature. Windows checks it only for drivers.
func WriteUnsummed(w io.Writer, target string, stub []byte, container *io.SectionReader) error {
	if systemOf(target) != "windows" || container.Size() > MaxSize(target) {
		return Write(w, target, stub, container)
	}
	stub = slices.Concat(stub, make([]byte, pePadding(stub, container.Size())))
	Blank(target, stub)
	return join(w, stub, container)
}
