package builder

import (
	"fmt"
	"io"

	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// maxInMemory is the most that a spool keeps in memory.
const maxInMemory = 16 << 20

// spool holds bytes until they are needed again: in memory, or once they are many in a temporary file.
type spool struct {
	folder string
	memory []byte
	file   *scratch.File // holds all of them, once it is there
	size   int64
}

func (s *spool) Write(p []byte) (_ int, err error) {
	s.size += int64(len(p))
	if s.size <= maxInMemory {
		s.memory = append(s.memory, p...)
		return len(p), nil
	}
	pending := p
	if s.file == nil {
		if s.file, err = scratch.NewIn(s.folder); err != nil {
			return 0, err
		}
		pending, s.memory = append(s.memory, p...), nil
	}
	if _, err := s.file.Write(pending); err != nil {
		return 0, fmt.Errorf("holding the archive until it is whole: %w", err)
	}
	return len(p), nil
}

func (s *spool) reader() *io.SectionReader {
	if s.file != nil {
		return io.NewSectionReader(s.file, 0, s.size)
	}
	return sections.Of(s.memory)
}

func (s *spool) close() error {
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}
