// Package wordlist looks up and edits the words of an archive without expanding it, as Clarke's "Clipped Words" does.
package wordlist

import (
	"bytes"
	"context"
	"fmt"
	"iter"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/list"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

const byteOrderMark = "\ufeff"

// Blocks returns the coded blocks of a page and their decoder, which is nil unless the page is all blocks.
// Both last until the reader's next call.
func Blocks(r *container.Reader, p *container.Piece) (*list.Decoder, []list.Block, error) {
	dictionary, err := r.Dictionary(p)
	decoder, _ := dictionary.(*list.Decoder)
	if decoder == nil {
		return nil, nil, err
	}
	part, ok, err := r.Payload(p)
	if !ok {
		return nil, nil, err
	}
	var blocks []list.Block
	c := wire.Cursor{Rest: part.Payload}
	for len(c.Rest) > 0 && part.Size > 0 {
		blocks = append(blocks, list.ReadBlock(&c))
		part.Size -= blocks[len(blocks)-1].Size
	}
	if c.Bad || len(c.Rest) > 0 || part.Size != 0 {
		return nil, nil, nil // decoding the page will say what is wrong with it
	}
	return decoder, blocks, nil
}

// entry returns a line without what only marks its place in a file.
func entry(line []byte) []byte {
	return bytes.TrimPrefix(bytes.TrimRight(line, "\r\n\f"), []byte(byteOrderMark))
}

// entries yields the entries of a list that start with a prefix, in the list's order.
func entries(ctx context.Context, r *container.Reader, e *container.Entry, start prefix) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		var text []byte
		for i := range e.Pieces {
			err := ctx.Err()
			if err == nil {
				text, err = appendWanted(text[:0], r, &e.Pieces[i], start)
			}
			if err != nil {
				yield("", fmt.Errorf("%s: %w", e.Name, err))
				return
			}
			for line := range bytes.Lines(text) {
				line = entry(line)
				if len(line) > 0 && start.starts(line) && !yield(string(line), nil) {
					return
				}
			}
		}
	}
}

// appendWanted appends the text of those blocks of a page that can hold the prefix.
func appendWanted(text []byte, r *container.Reader, p *container.Piece, start prefix) ([]byte, error) {
	decoder, blocks, err := Blocks(r, p)
	if decoder == nil && err == nil {
		page, err := r.Page(p)
		if err != nil {
			return nil, err
		}
		return append(text, page.Text...), nil
	}
	for i := 0; i < len(blocks) && err == nil; i++ {
		if blocks[i].MayHold(start) {
			text, err = decoder.AppendBlock(text, &blocks[i])
		}
	}
	return text, err
}
