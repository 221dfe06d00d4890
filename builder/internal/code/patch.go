package code

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/encode/listenc"
	"github.com/sheaf/sheaf/internal/encode/paging"
)

// patchLists places the files that have Edits.
func (c *coder) patchLists(ctx context.Context) error {
	for i := range c.plan.Files {
		f := &c.plan.Files[i]
		if f.Edits == nil {
			continue
		}
		batch, err := patch(container.NewReader(c.Source.Container(), archive.Codecs()), f)
		if err == nil {
			err = c.content.add(batch)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", f.Name, err)
		}
	}
	return ctx.Err()
}

// patch copies the dictionaries and blocks of a list, and codes the blocks that have changed.
func patch(r *container.Reader, f *input.File) (*codedBatch, error) {
	batch, line := new(codedBatch), 1
	var encoder *listenc.Encoder
	var dictionary container.Span
	for i, p := range f.Edits {
		d, err := r.ReadDictionary(&p.Piece)
		if err == nil && (i == 0 || p.Dictionary != f.Edits[i-1].Dictionary) {
			dictionary = batch.addDictionary(d.Type, d.Bodies, d.Tables)
			encoder, err = listenc.NewEncoder(d.Bodies[0])
		}
		if err != nil {
			return nil, err
		}
		payloads := slices.Clone(p.Payloads)
		for j, run := range p.Edited {
			if !bytes.Equal(run, p.Runs[j]) {
				payloads[j] = encoder.EncodePage(run)
			}
		}
		text := p.Text()
		original, err := charset.AppendOriginal(nil, text, p.Form, p.Table)
		if err != nil {
			return nil, err
		}
		batch.addPiece(piece{
			Piece: container.Piece{Dictionary: dictionary, Size: len(original), Number: p.Number, Line: line},
			file:  f, page: paging.Page{Text: text},
		}, containerenc.AppendPart(nil, container.TypePageStart, container.Part{
			Flags: containerenc.EndFlags(i, len(f.Edits)) | byte(p.Form), Size: len(text), Payload: bytes.Join(payloads, nil),
			Table: slices.IndexFunc(d.Tables, func(table []byte) bool { return bytes.Equal(table, p.Table) }),
		}))
		line += bytes.Count(text, []byte{'\n'})
	}
	return verified(batch)
}
