package salvage

import (
	"context"

	"github.com/sheaf/sheaf/internal/decode/container"
)

const (
	window = 256 << 10
	// recordHead is enough for a record's type and length.
	recordHead = 8
	// surelyCheap is the length up to which a record's checksum costs less than looking at what follows it.
	surelyCheap = 4 << 10
)

// scanner visits the intact records of a file, and finds the next one after a stretch of damage.
type scanner struct {
	archive *container.Archive
	offset  int64
	buf     []byte
}

type scanned struct {
	container.Record
	container.Span // in the file
	afterDamage    bool
}

func (s *scanner) next(ctx context.Context) (r scanned, found bool) {
	r, found = s.take(s.offset)
	if found {
		return r, true
	}
	// Most often the length of the damaged record is right, and hopping keeps clear of an archive stored inside it.
	if length := container.RecordLength(s.headAt(s.offset)); length > 0 {
		r, found = s.take(s.offset + int64(length))
	}
	if !found {
		r, found = s.search(ctx)
	}
	r.afterDamage = true
	return r, found
}

func (s *scanner) take(offset int64) (scanned, bool) {
	record, next, err := s.archive.ReadRecord(&s.buf, offset)
	if err != nil {
		return scanned{}, false
	}
	s.offset = next
	return scanned{Record: record, Span: container.Span{Offset: offset, Length: int(next - offset)}}, true
}

// plausibleLength returns the length of the record that head may start, or 0.
func plausibleLength(head []byte) int {
	if len(head) == 0 {
		return 0
	}
	if !container.Type(head[0]).IsKnown() {
		return 0
	}
	return container.RecordLength(head)
}

// headAt returns the first bytes of what may be a record. What cannot be read is damage too.
func (s *scanner) headAt(offset int64) []byte {
	head := make([]byte, recordHead)
	n, _ := s.archive.Source.ReadAt(head, offset)
	return head[:n]
}

func isTrailer(head []byte) bool {
	return container.RecordLength(head) == container.TrailerSize && container.Type(head[0]) == container.TypeTrailer
}

// atLastTrailer reports whether the rest of the file is a trailer, whole or not.
func (s *scanner) atLastTrailer() bool {
	return s.archive.End-s.offset <= int64(container.TrailerSize) && isTrailer(s.headAt(s.offset))
}

func (s *scanner) search(ctx context.Context) (scanned, bool) {
	block := make([]byte, window+surelyCheap)
	for base := s.offset + 1; base < s.archive.End && ctx.Err() == nil; base += window {
		n, _ := s.archive.Source.ReadAt(block, base)
		for i := range min(n, window) {
			length, at := plausibleLength(block[i:n]), base+int64(i)
			switch {
			case length == 0:
				continue
			case length <= surelyCheap:
				if _, _, err := container.Split(block[i:n], at); err != nil {
					continue
				}
			case !s.leadsOn(at + int64(length)):
				continue
			}
			if r, found := s.take(at); found {
				return r, true
			}
		}
	}
	return scanned{}, false
}

// leadsOn reports whether records seem to follow from an offset. Without this test, a search through
// compressed bytes would take a checksum of megabytes at every hundredth one.
func (s *scanner) leadsOn(offset int64) bool {
	const hops = 3
	for hop := range hops {
		if offset >= s.archive.End {
			return hop > 0 || offset == s.archive.End
		}
		head := s.headAt(offset)
		length := plausibleLength(head)
		if length == 0 {
			return false
		}
		if isTrailer(head) {
			return true // a signature may follow
		}
		offset += int64(length)
	}
	return true
}
