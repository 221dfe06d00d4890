package recipe

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/deflate"
)

// WithAnyDeflate lets the Maker make and read the streams of any encoder. A stub that does not call it lacks that code.
func (m *Maker) WithAnyDeflate() *Maker {
	m.anyDeflate = new(anyDeflate).verb
	return m
}

type anyDeflate struct {
	corrector *deflate.Corrector
	reader    *deflate.Reader
	stream    []byte
}

func (a *anyDeflate) verb(r *run, verb int, before, marked []byte) error {
	limit, ok := min(codec.MaxChunk, MaxOutput-len(before)), false
	switch verb {
	case VerbCorrect:
		if a.corrector == nil {
			a.corrector = new(deflate.Corrector)
		}
		var stream []byte
		stream, ok = a.corrector.Apply(marked, r.steps.Bytes(), limit)
		r.out = append(before, stream...)
	case VerbInflate:
		if a.reader == nil {
			a.reader = new(deflate.Reader)
		}
		a.stream = append(a.stream[:0], marked...)
		r.out, ok = a.reader.Inflate(before, a.stream, limit)
	}
	if !ok {
		return r.malformed()
	}
	return r.store.maker.spend(len(r.out) - len(before))
}
