package code

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/work"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// proveRecipes reads each file that has recipes out of the finished container, and compares it with the original.
func (c *coder) proveRecipes(ctx context.Context, body *io.SectionReader) error {
	made := c.madeByRecipes()
	if len(made) == 0 {
		return nil
	}
	whole := sections.Join(body, sections.Of(containerenc.AppendTrailer(nil, 0, body.Size())))
	opened, err := container.Open(whole, whole.Size())
	if err != nil {
		return err
	}
	if c.Base != nil {
		opened.Base = c.Base.Container()
	}
	return work.EachWith(ctx, input.HeavyWorkers, len(made), func() func(int) error {
		r := container.NewReader(opened, archive.Codecs())
		return func(i int) error { return prove(ctx, r, made[i], c.content.pieces[made[i]]) }
	})
}

func prove(ctx context.Context, r *container.Reader, f *input.File, pieces []container.Piece) error {
	var fault error
	// A file that has changed meanwhile is the likelier cause, and Read reports that only if the visit succeeds.
	err := f.Bytes.Read(func(original io.Reader) error {
		var want []byte
		for i := 0; i < len(pieces) && fault == nil; i++ {
			want = slices.Grow(want[:0], pieces[i].Size)[:pieces[i].Size]
			if _, err := io.ReadFull(work.Reader(ctx, original), want); err != nil {
				return err
			}
			var got []byte
			got, fault = r.Bytes(&pieces[i])
			if fault == nil && !bytes.Equal(got, want) {
				fault = errMiscoded
			}
		}
		return nil
	})
	if fault == nil && sizeOf(pieces) != f.Size {
		fault = errMiscoded
	}
	if err == nil && fault != nil {
		err = fmt.Errorf("%s: it or a file like it has changed, or sheaf has a bug, which the level fast may avoid: %w", f.Name, fault)
	}
	return err
}
