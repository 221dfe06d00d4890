package builder

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// proveRecipes reads each file that has recipes out of the finished container, and compares it with the original.
func (b *build) proveRecipes(ctx context.Context) error {
	made := slices.DeleteFunc(slices.Clone(b.files), func(f *file) bool { return f.opened == nil && f.nearCopies == nil })
	if len(made) == 0 {
		return nil
	}
	entries, _, err := b.directory()
	if err != nil {
		return err
	}
	front := containerenc.AppendFront(nil, &b.header, entries)
	whole := sections.Join(sections.Of(front), b.content.reader(), sections.Of(containerenc.AppendTrailer(nil, 0, int64(len(front))+b.content.size)))
	opened, err := container.Open(whole, whole.Size())
	if err != nil {
		return err
	}
	if b.Base != nil {
		opened.Base = (*archive.Archive)(b.Base).Container()
	}
	return inParallel(ctx, heavyWorkers, len(made), func() func(int) error {
		r := container.NewReader(opened, archive.Codecs())
		return func(i int) error { return made[i].prove(ctx, r) }
	})
}

func (f *file) prove(ctx context.Context, r *container.Reader) error {
	var fault error
	// A file that has changed meanwhile is the likelier cause, and read reports that only if the visit succeeds.
	err := f.read(func(original io.Reader) error {
		var want []byte
		for i := 0; i < len(f.Pieces) && fault == nil; i++ {
			want = slices.Grow(want[:0], f.Pieces[i].Size)[:f.Pieces[i].Size]
			if _, err := io.ReadFull(stoppable{ctx, original}, want); err != nil {
				return err
			}
			var got []byte
			if got, fault = r.Bytes(&f.Pieces[i]); fault == nil && !bytes.Equal(got, want) {
				fault = errMiscoded
			}
		}
		return nil
	})
	if fault == nil && f.Size != f.size {
		fault = errMiscoded
	}
	if err == nil && fault != nil {
		err = fmt.Errorf("%s: it or a file like it has changed, or sheaf has a bug, which the level fast may avoid: %w", f.Name, fault)
	}
	return err
}
