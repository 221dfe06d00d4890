// Package exe joins a stub and a container into an executable that its system accepts.
//
// A target is spelled as in "windows/amd64". Package locate finds the container again.
package exe

import (
	"fmt"
	"io"
	"math"
	"strings"
)

const (
	// Windows runs no file of 4 GiB. The margin is for the stub and a signature.
	maxWindowsSize = 4<<30 - 1<<20
	// macOS maps the container with the program, which on arm64 must end within 2 GiB, below the system's
	// shared libraries. The margin is for the stub, the signature and the random load address.
	maxDarwinSize = 2<<30 - 256<<20
)

func systemOf(target string) string {
	system, _, _ := strings.Cut(target, "/")
	return system
}

// MaxSize returns the size of the largest container that an executable for target can carry.
func MaxSize(target string) int64 {
	switch systemOf(target) {
	case "windows":
		return maxWindowsSize
	case "darwin":
		return maxDarwinSize
	}
	return math.MaxInt64
}

// Start returns the offset in Write's output at which a container of the given size begins.
func Start(target string, stub []byte, size int64) int64 {
	switch systemOf(target) {
	case "windows":
		return int64(len(stub)) + pePadding(stub, size)
	case "darwin":
		// Write reports a stub that does not parse.
		if m, err := parseMachO(stub); err == nil {
			return int64(len(m.image))
		}
	}
	return int64(len(stub))
}

// Write writes an executable for target that holds the whole of container. It leaves stub as it is.
func Write(w io.Writer, target string, stub []byte, container *io.SectionReader) error {
	if limit := MaxSize(target); container.Size() > limit {
		return fmt.Errorf("an executable for %s holds at most %d bytes, and the archive has %d", target, limit, container.Size())
	}
	switch systemOf(target) {
	case "linux":
		return join(w, stub, container)
	case "windows":
		return writePE(w, stub, container)
	case "darwin":
		return writeMachO(w, stub, container)
	}
	return fmt.Errorf("%q is not an executable target", target)
}

// join writes stub and then container, from its start wherever it has been read to.
func join(w io.Writer, stub []byte, container *io.SectionReader) error {
	if _, err := w.Write(stub); err != nil {
		return err
	}
	n, err := io.Copy(w, io.NewSectionReader(container, 0, container.Size()))
	if err == nil && n < container.Size() {
		return fmt.Errorf("reading the archive: %w", io.ErrUnexpectedEOF)
	}
	return err
}
