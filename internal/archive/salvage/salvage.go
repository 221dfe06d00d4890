// Package salvage finds what is intact in a damaged archive.
package salvage

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/repair"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/wrap/htmlfile"
)

// Folder holds what has lost its name, and the intact parts of damaged files. None of that goes under a real name.
const Folder = "lost+found"

// Findings is what can be had from an archive.
type Findings struct {
	// Archive holds the pieces of Entries, which are sorted and have all been decoded once.
	Archive *container.Archive
	Entries []container.Entry
	// Losses has a line for each thing that is gone.
	Losses []string
	// Restored counts the bytes that sector parity gave back.
	Restored int
}

type finder struct {
	Findings
	reader *container.Reader
	folder string
	// named holds the places of the pieces that the directory accounts for.
	named map[place]bool
}

type place struct {
	offset int64
	skip   int
}

// Find reads all of an executable, an HTML file or a bare container. It needs neither the trailer nor the directory.
// If the archive is an update, attach must give it its base.
func Find(ctx context.Context, r io.ReaderAt, size int64, attach func(update *container.Archive) error) (*Findings, error) {
	file, err := recordsOf(repair.Forgiving(r, size))
	if err != nil {
		return nil, err
	}
	f := &finder{named: map[place]bool{}}
	file, f.Restored, err = repair.MendSectors(ctx, file)
	if err != nil {
		return nil, err
	}
	f.Archive = &container.Archive{Source: file, End: file.Size()}
	f.reader = container.NewReader(f.Archive, archive.Codecs())

	entries, whole, err := f.readDirectory(ctx)
	if err == nil && f.Archive.BaseEdition != "" {
		err = attach(f.Archive)
	}
	if err != nil {
		return nil, err
	}
	f.folder = freeName(entries)
	f.keepIntact(ctx, entries)
	if !whole {
		f.keepNameless(ctx)
	}
	slices.SortFunc(f.Entries, func(a, b container.Entry) int { return strings.Compare(a.Name, b.Name) })
	return &f.Findings, ctx.Err()
}

// recordsOf returns the bytes in which the records lie: the file, or what an HTML file embeds.
func recordsOf(file *io.SectionReader) (*io.SectionReader, error) {
	// A page that was cut short comes with an error, and with what is left of it.
	inner, size, _, err := htmlfile.Open(file, file.Size())
	if inner != nil {
		return io.NewSectionReader(inner, 0, size), nil
	}
	if _, found := archive.FindHeader(file, file.Size()); !found {
		// It may be a page that has lost its label.
		for _, body := range htmlfile.Remains(file, file.Size()) {
			if archive.StartsContainer(body) {
				return body, nil
			}
		}
	}
	return file, err
}

func (f *finder) lose(format string, args ...any) {
	f.Losses = append(f.Losses, fmt.Sprintf(format, args...))
}

// readDirectory returns the entries of the intact directory blocks, and whether that is all of them.
func (f *finder) readDirectory(ctx context.Context) (entries []container.Entry, whole bool, err error) {
	a := f.Archive
	if start, found := ownHeader(ctx, a); found {
		a.Start = start
		if _, err := a.ReadHeader(); err != nil {
			return nil, false, err // a later version, or past a limit
		}
	}
	s := scanner{archive: a, offset: a.Start}
	first, found := s.next(ctx)
	for found && (first.Type == container.TypeHeader || first.Optional()) {
		first, found = s.next(ctx)
	}
	if !found {
		return nil, false, fault.New(fault.NotArchive, "no intact record of a file is in it")
	}
	if first.Type != container.TypeContents || a.ReadContents(first.Offset) != nil {
		a.Content = first.Offset
		f.lose("the table of contents, and with it every name")
		return nil, false, nil
	}
	whole = true
	var nameBytes, pieces int
	for block := 0; block*container.BlockEntries < a.Count; block++ {
		more, err := a.BlockRange(block, block+1)
		if err != nil {
			whole = false
			f.lose("%d of the %d names: %v", min(container.BlockEntries, a.Count-block*container.BlockEntries), a.Count, err)
		}
		for _, e := range more {
			nameBytes, pieces = nameBytes+len(e.Name)+len(e.Target), pieces+len(e.Pieces)
		}
		entries = append(entries, more...)
		if nameBytes > container.MaxNameBytes || pieces > container.MaxPieces {
			return nil, false, fault.New(fault.TooLarge, "its directory has over 128 MiB of names or 2097152 pieces")
		}
	}
	return entries, whole, nil
}

// ownHeader finds the header, unless an intact record comes before it: then it is that of an archive stored inside.
func ownHeader(ctx context.Context, a *container.Archive) (start int64, found bool) {
	start, found = archive.FindHeader(a.Source, a.End)
	if !found {
		return 0, false
	}
	first, found := (&scanner{archive: a}).next(ctx)
	return start, !found || start <= first.Offset
}

func freeName(entries []container.Entry) string {
	name := Folder
	for _, taken := archive.Find(entries, name); taken; _, taken = archive.Find(entries, name) {
		name += "+"
	}
	return name
}

// keepIntact decodes the named files. Of a damaged one it keeps each run of intact pieces, under a name that says which.
func (f *finder) keepIntact(ctx context.Context, entries []container.Entry) {
	failures := map[container.Piece]error{}
	for _, p := range archive.DistinctPieces(entries) {
		f.named[place{p.Offset, p.Skip}] = true
		if ctx.Err() == nil {
			if _, err := f.reader.Bytes(p.Piece); err != nil {
				failures[*p.Piece] = err
			}
		}
	}
	for _, e := range archive.Under(entries, ".") {
		damaged := func(p container.Piece) bool { return failures[p] != nil }
		first := slices.IndexFunc(e.Pieces, damaged)
		if first < 0 {
			f.Entries = append(f.Entries, e)
			continue
		}
		var kept []string
		var offset int64
		for rest := e.Pieces; len(rest) > 0; {
			part := e
			part.Pieces = leading(rest, func(p container.Piece) bool { return damaged(p) == damaged(rest[0]) })
			part.Size = sizeOf(part.Pieces)
			if !damaged(rest[0]) {
				span := fmt.Sprintf("%d-%d", offset, offset+part.Size-1)
				part.Name = f.folder + "/" + e.Name + ".bytes-" + span
				f.Entries, kept = append(f.Entries, part), append(kept, span)
			}
			rest, offset = rest[len(part.Pieces):], offset+part.Size
		}
		if len(kept) == 0 {
			f.lose("%s: %v", e.Name, failures[e.Pieces[first]])
		} else {
			f.lose("%s, but for bytes %s, which are in %s: %v", e.Name, strings.Join(kept, ", "), f.folder, failures[e.Pieces[first]])
		}
	}
}

// leading returns the first element, and those after it as far as they belong with it.
func leading[T any](all []T, belongs func(T) bool) []T {
	end := 1
	for end < len(all) && belongs(all[end]) {
		end++
	}
	return all[:end]
}

func sizeOf(pieces []container.Piece) (size int64) {
	for _, p := range pieces {
		size += int64(p.Size)
	}
	return size
}
