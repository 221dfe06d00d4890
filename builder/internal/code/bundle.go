package code

import (
	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
)

// codeChunks codes one chunk of a large binary file, or several small files.
func (o Options) codeChunks(pieces []piece, pictureRoom int) *codedBatch {
	c := new(codedBatch)
	if p := &pieces[0]; len(pieces) == 1 {
		chunk := blobenc.EncodeWithPictures(p.data, blobenc.ForFile(o.Method, o.Level, p.file.Size), o.Level, pictureRoom)
		c.records = appendBlob(nil, p.flags, p.Size, chunk)
		p.Span = c.since(0)
		c.pieces = pieces
		return c
	}
	bundler := bundler{into: c, method: o.Method, level: o.Level, class: pieces[0].file.Class, pictureRoom: pictureRoom}
	var record []byte
	for _, p := range pieces {
		record = appendBlob(record[:0], p.flags, p.Size, blobenc.Chunk{Method: blobenc.Store, Payload: p.data})
		bundler.add(p, record)
	}
	bundler.flush()
	return c
}

// bundler compresses the records of several pieces as one blob.
type bundler struct {
	into   *codedBatch
	method blobenc.Method
	level  codec.Level
	class  input.Class
	// pictureRoom is the most bytes of JPEG pictures in a bundle that are coded by their coefficients.
	pictureRoom int
	inner       codedBatch
}

func (b *bundler) add(p piece, records []byte) {
	if len(b.inner.records)+len(records) > codec.MaxChunk || len(b.inner.records) >= b.class.ChunkSize(b.level) {
		b.flush()
	}
	p.bundledNeeds = needsOf(records)
	b.inner.addPiece(p, records)
}

func (b *bundler) flush() {
	inner := b.inner
	if len(inner.pieces) == 0 {
		return
	}
	b.inner = codedBatch{}
	var chunk blobenc.Chunk
	if len(inner.records) <= codec.MaxChunk {
		chunk = blobenc.EncodeWithPictures(inner.records, b.method, b.level, b.pictureRoom)
	}
	if shrank := chunk.Payload != nil && chunk.Method != blobenc.Store; !shrank {
		for _, p := range inner.pieces {
			b.into.addPiece(p, inner.records[p.Offset:][:p.Length])
		}
		return
	}
	start := len(b.into.records)
	b.into.records = appendBlob(b.into.records, container.FlagBundle, len(inner.records), chunk)
	for _, p := range inner.pieces {
		p.Span, p.Skip, p.Inner = b.into.since(start), int(p.Offset), p.Length
		b.into.pieces = append(b.into.pieces, p)
	}
}
