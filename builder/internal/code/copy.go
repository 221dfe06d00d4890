package code

import (
	"context"
	"fmt"
	"slices"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/phrase"
	"github.com/sheaf/sheaf/internal/encode/phraseenc"
)

// copier is the patent's partial cloning: it takes the records of the chosen pieces as they are.
// A dictionary or a bundle that also serves other pieces is cut down to the chosen ones.
type copier struct {
	*coder
	reader *container.Reader
	// shared holds the dictionaries and bundles that serve a piece that is left out.
	shared map[container.Span]bool
	moved  map[place]container.Piece
	// The dictionary of the pieces that are being copied, in the source and in the clone.
	dictionaryFrom, dictionaryTo container.Span
}

// place tells apart the pieces of one archive.
type place struct {
	offset int64
	skip   int
}

func placeOf(p *container.Piece) place { return place{p.Offset, p.Skip} }

// copyRecords places the files that have an Original.
func (c *coder) copyRecords(ctx context.Context) error {
	var files []*input.File
	var originals []container.Entry
	for i := range c.plan.Files {
		if f := &c.plan.Files[i]; f.Original != nil {
			files, originals = append(files, f), append(originals, *f.Original)
		}
	}
	if len(files) == 0 {
		return nil
	}
	all, err := c.Source.Entries()
	if err != nil {
		return err
	}
	chosen := archive.DistinctPieces(originals)
	copier := &copier{coder: c, shared: sharedSpans(all, chosen), moved: map[place]container.Piece{}}
	if err := c.Fits(copier.leastSize(chosen)); err != nil {
		return err
	}
	err = c.Source.WithReader(func(r *container.Reader) error {
		copier.reader = r
		return copier.copyPieces(ctx, chosen)
	})
	for _, f := range files {
		for _, p := range f.Original.Pieces {
			to := copier.moved[placeOf(&p)]
			p.Span, p.Dictionary, p.Skip, p.Inner = to.Span, to.Dictionary, to.Skip, to.Inner
			c.content.pieces[f] = append(c.content.pieces[f], p)
		}
	}
	return err
}

func sharedSpans(all []container.Entry, chosen []archive.NamedPiece) map[container.Span]bool {
	kept, shared := map[place]bool{}, map[container.Span]bool{}
	for _, p := range chosen {
		kept[placeOf(p.Piece)] = true
	}
	for i := range all {
		for j := range all[i].Pieces {
			if p := &all[i].Pieces[j]; !kept[placeOf(p)] {
				shared[p.Dictionary] = true
				if p.Inner != 0 {
					shared[p.Span] = true
				}
			}
		}
	}
	return shared
}

func (c *copier) leastSize(pieces []archive.NamedPiece) (size int64) {
	for i, p := range pieces {
		if !c.shared[p.Span] && (i == 0 || p.Offset != pieces[i-1].Offset) {
			size += int64(p.Length)
		}
	}
	return size
}

// leading returns the first pieces, as far as they have the same key.
func leading(pieces []archive.NamedPiece, key func(*container.Piece) container.Span) []archive.NamedPiece {
	if end := slices.IndexFunc(pieces, func(p archive.NamedPiece) bool { return key(p.Piece) != key(pieces[0].Piece) }); end > 0 {
		return pieces[:end]
	}
	return pieces
}

// copyPieces takes pieces in the order of the content.
func (c *copier) copyPieces(ctx context.Context, pieces []archive.NamedPiece) error {
	for rest := pieces; len(rest) > 0; {
		group := leading(rest, func(p *container.Piece) container.Span { return p.Span })
		err := ctx.Err()
		if from := rest[0].Dictionary; err == nil && from != c.dictionaryFrom {
			c.dictionaryFrom = from
			err = c.copyDictionary(leading(rest, func(p *container.Piece) container.Span { return p.Dictionary }))
		}
		if err == nil {
			err = c.copySpan(group)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", rest[0].Entry.Name, err)
		}
		rest = rest[len(group):]
		if c.Progress != nil {
			c.Progress(group[0].Offset, pieces[len(pieces)-1].Offset)
		}
	}
	return nil
}

// copyDictionary writes the dictionary that these pages share.
func (c *copier) copyDictionary(pages []archive.NamedPiece) error {
	d, err := c.reader.ReadDictionary(pages[0].Piece)
	if err != nil {
		return err
	}
	bodies, tables := d.Bodies, d.Tables
	if c.shared[pages[0].Dictionary] {
		bodies, err = c.pruneWords(d, pages)
		if err != nil {
			return err
		}
		tables, err = c.pruneTables(d.Tables, pages)
		if err != nil {
			return err
		}
	}
	var batch codedBatch
	c.dictionaryTo = batch.addDictionary(d.Type, bodies, tables)
	if c.dictionaryTo.Length > 0 {
		c.dictionaryTo.Offset = c.content.Size()
	}
	return c.content.write(batch.records)
}

func (c *copier) pruneWords(d *container.Dictionary, pages []archive.NamedPiece) ([][]byte, error) {
	if d.Type == 0 {
		return nil, nil
	}
	// Loading it is what vets the dictionary.
	loaded, err := c.reader.Dictionary(pages[0].Piece)
	if err != nil {
		return nil, err
	}
	var payloads [][]byte
	for _, p := range pages {
		verbatim := false
		_, err := c.records(p.Piece, func(record container.Record) {
			part, ok := record.Part()
			verbatim = verbatim || record.Type == container.TypePageStart && part.Flags&container.FlagVerbatim != 0
			if ok && record.Type < container.TypeStored && !verbatim {
				payloads = append(payloads, slices.Clone(part.Payload))
			}
		})
		if err != nil {
			return nil, err
		}
	}
	if decoder, ok := loaded.(*phrase.Decoder); ok {
		return phraseenc.PruneLoaded(decoder, payloads)
	}
	return textEncoders[d.Type].prune(d.Bodies, payloads)
}

func (c *copier) pruneTables(tables [][]byte, pages []archive.NamedPiece) (pruned [][]byte, err error) {
	for _, table := range tables {
		pruner := new(charset.Pruner)
		for _, p := range pages {
			page, err := c.reader.Page(p.Piece)
			if err != nil {
				return nil, err
			}
			if slices.Equal(page.Table, table) {
				pruner.Use(page.Text)
			}
		}
		pruned = append(pruned, pruner.Prune(table))
	}
	return pruned, nil
}

// records returns the records of a piece, once each has passed its checksum and been visited.
func (c *copier) records(p *container.Piece, visit func(container.Record)) ([]byte, error) {
	records, err := c.reader.Records(p)
	offset := c.reader.Archive().Content + p.Offset
	for rest := records; err == nil && len(rest) > 0; {
		var record container.Record
		record, rest, err = container.Split(rest, offset)
		if err == nil && visit != nil {
			visit(record)
		}
	}
	return records, err
}

// copySpan writes one piece, or the chosen pieces of one bundle.
func (c *copier) copySpan(pieces []archive.NamedPiece) error {
	var batch codedBatch
	if span := pieces[0].Span; c.shared[span] {
		bundler := bundler{into: &batch, method: c.Method, level: c.Level}
		whole, err := c.records(&container.Piece{Span: span}, nil)
		if err != nil {
			return err
		}
		if len(whole) > 0 && container.Type(whole[0]) == container.TypeJPEG {
			bundler.pictureRoom = c.pictureRoom()
		}
		for _, p := range pieces {
			records, err := c.records(p.Piece, nil)
			if err != nil {
				return err
			}
			bundler.add(piece{Piece: *p.Piece}, records)
		}
		bundler.flush()
	} else {
		var err error
		batch.records, err = c.records(&container.Piece{Span: span}, nil)
		if err != nil {
			return err
		}
		for _, p := range pieces {
			// A page inside a bundle may have styles. A recipe has none, and is no records.
			if p.Inner != 0 && p.Entry.Kind == container.Text && !c.reader.IsRecipe(p.Piece) {
				records, err := c.records(p.Piece, nil)
				if err != nil {
					return err
				}
				c.content.needs |= needsOf(records)
			}
			batch.pieces = append(batch.pieces, piece{Piece: container.Piece{Span: batch.since(0), Skip: p.Skip, Inner: p.Inner}})
		}
	}
	for i, p := range pieces {
		c.content.needs |= batch.pieces[i].bundledNeeds
		to := batch.pieces[i].Piece
		to.Offset, to.Dictionary = to.Offset+c.content.Size(), c.dictionaryTo
		c.moved[placeOf(p.Piece)] = to
	}
	return c.content.write(batch.records)
}
