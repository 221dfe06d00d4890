package archive

import (
	"bytes"
	"context"
	"fmt"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/work"
	"github.com/sheaf/sheaf/internal/wrap/htmlfile"
)

// Check verifies every checksum and decodes every piece. It tells progress, which may be nil,
// how many bytes each piece came to; calls of that may overlap.
func (a *Archive) Check(ctx context.Context, progress func(bytes int)) error {
	if err := htmlfile.Check(a.file, a.file.Size()); err != nil {
		return err
	}
	if err := a.container.CheckRecords(nil); err != nil {
		return err
	}
	entries, err := a.Entries()
	if err != nil {
		return err
	}
	if err := a.checkSummaries(entries); err != nil {
		return err
	}
	return a.DecodeAll(ctx, entries, func(_ *container.Piece, decoded []byte) error {
		if progress != nil {
			progress(len(decoded))
		}
		return nil
	})
}

// checkSummaries holds what stands in for the directory against the directory itself.
func (a *Archive) checkSummaries(entries []container.Entry) error {
	var size int64
	for _, e := range Under(entries, ".") {
		size += e.Size
	}
	if size != a.container.Size {
		return fault.New(fault.Damaged, "its table of contents does not match its directory")
	}
	index, err := a.container.NameIndex()
	if err == nil && len(index) > 0 && (len(entries) == 0 || !bytes.Equal(index, containerenc.NameIndex(entries))) {
		return fault.New(fault.Damaged, "its name index does not match its directory")
	}
	return err
}

// DecodeAll decodes each distinct piece of these entries once, on all cores. Calls of visit may overlap.
func (a *Archive) DecodeAll(ctx context.Context, entries []container.Entry, visit func(*container.Piece, []byte) error) error {
	batches := batchPieces(entries)
	return work.Each(ctx, a.Workers(), len(batches), func(i int) error { return a.decodeBatch(batches[i], visit) })
}

func (a *Archive) decodeBatch(batch []NamedPiece, visit func(*container.Piece, []byte) error) error {
	return a.WithReader(func(r *container.Reader) error {
		for _, p := range batch {
			decoded, err := r.Bytes(p.Piece)
			if err == nil {
				err = visit(p.Piece, decoded)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", p.Entry.Name, err)
			}
		}
		return nil
	})
}

// batchPieces cuts the work into shares that are worth a turn, and never through a bundle.
func batchPieces(entries []container.Entry) (batches [][]NamedPiece) {
	const share = 512 << 10
	pieces := DistinctPieces(entries)
	start, size := 0, 0
	for i, p := range pieces {
		size += p.Size
		if i == len(pieces)-1 || size >= share && pieces[i+1].Offset != p.Offset {
			batches = append(batches, pieces[start:i+1])
			start, size = i+1, 0
		}
	}
	return batches
}
