package code

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
)

// codedBatch is a stretch of the content. The spans of its pieces count from its own start.
type codedBatch struct {
	records []byte
	pieces  []piece
}

func (c *codedBatch) since(start int) container.Span {
	return container.Span{Offset: int64(start), Length: len(c.records) - start}
}

// addDictionary appends a codec's records, whose types count up from first, and then the character tables.
func (c *codedBatch) addDictionary(first container.Type, bodies, tables [][]byte) container.Span {
	start := len(c.records)
	for i, body := range bodies {
		c.records = containerenc.AppendRecord(c.records, first+container.Type(i), body)
	}
	for _, table := range tables {
		c.records = containerenc.AppendRecord(c.records, container.TypeCharacterTable, table)
	}
	if len(c.records) == start {
		return container.Span{}
	}
	return c.since(start)
}

// addPiece appends the records of one piece.
func (c *codedBatch) addPiece(p piece, records []byte) {
	start := len(c.records)
	c.records = append(c.records, records...)
	p.Span = c.since(start)
	p.Skip, p.Inner = 0, 0 // it is in no bundle
	c.pieces = append(c.pieces, p)
}

var blobTypes = [...]container.Type{
	blobenc.Store: container.TypeStored, blobenc.Zstd: container.TypeZstd, blobenc.LZMA: container.TypeLZMA,
	blobenc.JPEG: container.TypeJPEG,
}

func appendBlob(dst []byte, flags byte, size int, chunk blobenc.Chunk) []byte {
	part := container.Part{Flags: flags | byte(chunk.Filter), Size: size, Payload: chunk.Payload}
	return containerenc.AppendPart(dst, blobTypes[chunk.Method], part)
}

var errMiscoded = errors.New("it decodes to other bytes")

// verified decodes a batch, so that a fault in an encoder costs an error and not the user's files.
func verified(c *codedBatch) (*codedBatch, error) {
	r := container.NewReader(&container.Archive{Source: bytes.NewReader(c.records), End: int64(len(c.records))}, archive.Codecs())
	for i := range c.pieces {
		p := &c.pieces[i]
		if err := p.verify(r); err != nil {
			return nil, fmt.Errorf("%s: sheaf has a bug, which another codec or level may avoid: %w", p.file.Name, err)
		}
		p.page.Text, p.data = nil, nil // the batch waits for its turn without its input
	}
	return c, nil
}

func (p *piece) verify(r *container.Reader) error {
	if p.Number == 0 {
		data, err := r.Bytes(&p.Piece)
		if err == nil && !bytes.Equal(data, p.data) {
			err = errMiscoded
		}
		return err
	}
	page, err := r.Page(&p.Piece)
	if err == nil && !bytes.Equal(page.Text, p.page.Text) {
		err = errMiscoded
	}
	return err
}
