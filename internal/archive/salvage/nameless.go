package salvage

import (
	"context"
	"fmt"
	"time"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// stray is a piece that was found without the directory.
type stray struct {
	container.Piece
	flags byte
	// afterDamage and beforeDamage say that something is lost next to it, which for a page may be its own end.
	afterDamage, beforeDamage bool
}

// gatherer puts records together into pieces.
type gatherer struct {
	*finder
	strays     []stray
	dictionary container.Span
	inPage     bool // the last record belongs to the last stray, which is a page
	damage     bool // since the last stray
}

// keepNameless goes through the content record by record, and numbers the files that no intact name accounts for.
func (f *finder) keepNameless(ctx context.Context) {
	g := &gatherer{finder: f}
	s := scanner{archive: f.Archive, offset: f.Archive.Content}
	for ctx.Err() == nil && !s.atLastTrailer() {
		expected := s.offset
		r, found := s.next(ctx)
		if !found {
			g.noteDamage()
			f.lose("whatever came from byte %d on", expected)
			break
		}
		if r.afterDamage {
			g.noteDamage()
			f.lose("whatever bytes %d to %d held", expected, r.Offset-1)
		}
		// The trailer of an archive that was stored inside a damaged record gives another end.
		if r.Type == container.TypeTrailer && r.Length == container.TrailerSize && int64(wire.Uint64(r.Body[8:])) == s.offset {
			break
		}
		r.Offset -= f.Archive.Content
		g.add(r.Record, container.Piece{Span: r.Span})
	}
	f.keepFiles(g.decodable(ctx))
}

func (g *gatherer) noteDamage() {
	if g.inPage {
		g.strays[len(g.strays)-1].beforeDamage = true
	}
	g.inPage, g.damage = false, true
}

// add takes a record that lies where at says.
func (g *gatherer) add(record container.Record, at container.Piece) {
	part, isPart := record.Part()
	isBlob, wasInPage := isPart && record.Type >= container.TypeStored, g.inPage
	g.inPage = false
	switch {
	case record.IsDictionary() && at.Inner == 0:
		if at.Offset != g.dictionary.Offset+int64(g.dictionary.Length) {
			g.dictionary = container.Span{Offset: at.Offset}
		}
		g.dictionary.Length += at.Length
	case isBlob && part.Flags&container.FlagBundle != 0:
		if at.Inner == 0 {
			g.addBundle(at.Span)
		}
	case isPart && record.Type == container.TypePageStart:
		at.Number, g.inPage = 1, true
		if part.Flags&container.FlagVerbatim == 0 || part.Form().UsesTable() {
			at.Dictionary = g.dictionary
		}
		fallthrough
	case isBlob && part.Flags&container.FlagInPage == 0:
		g.strays, g.damage = append(g.strays, stray{Piece: at, flags: part.Flags, afterDamage: g.damage}), false
	case wasInPage && (isPart || record.Type == container.TypeStyleList):
		g.inPage = true
		if page := &g.strays[len(g.strays)-1]; at.Inner != 0 {
			page.Inner += at.Inner
		} else {
			page.Length += at.Length
		}
	}
}

func (g *gatherer) addBundle(span container.Span) {
	records, err := g.reader.Bundle(span)
	for rest := records; err == nil && len(rest) > 0 && len(g.strays) < container.MaxPieces; {
		var record container.Record
		at := container.Piece{Span: span, Skip: len(records) - len(rest), Inner: container.RecordLength(rest)}
		record, rest, err = container.Split(rest, g.Archive.Content+span.Offset)
		if err == nil {
			g.add(record, at)
		}
	}
	if err != nil {
		g.noteDamage()
		g.lose("a bundle of files: %v", err)
	}
	g.inPage = false
}

// decodable returns the strays that decode, with their sizes.
//
// Damage may hide the start of another dictionary. A page that passed its checksum fails to decode only against
// the wrong one, so one failure condemns all the pages that have come since the damage.
func (g *gatherer) decodable(ctx context.Context) (kept []stray) {
	lost := false
	for rest := g.strays; len(rest) > 0 && ctx.Err() == nil; {
		run := leading(rest, func(s stray) bool { return s.Dictionary == rest[0].Dictionary && !s.afterDamage })
		rest = rest[len(run):]
		if err := g.measure(run); err != nil {
			g.lose("%d pages or chunks without a name: %v", len(run), err)
			lost = true
			continue
		}
		run[0].afterDamage = run[0].afterDamage || lost
		kept, lost = append(kept, run...), false
	}
	return kept
}

func (g *gatherer) measure(run []stray) error {
	for i := range run {
		run[i].Size = container.UnknownSize
		data, err := g.reader.Bytes(&run[i].Piece)
		if err != nil {
			return err
		}
		run[i].Size = len(data)
	}
	return nil
}

// keepFiles tells files apart by the flags of their first and last pieces.
func (f *finder) keepFiles(strays []stray) {
	now, number := time.Now().Unix(), 0
	for len(strays) > 0 {
		previous := strays[0]
		run := leading(strays, func(s stray) bool {
			continues := previous.flags&container.FlagLast == 0 && s.flags&container.FlagFirst == 0 && !s.afterDamage && s.Number == previous.Number
			previous = s
			return continues
		})
		strays = strays[len(run):]
		first, last := run[0], run[len(run)-1]
		if f.named[place{first.Offset, first.Skip}] {
			continue
		}
		number++
		e := container.Entry{Name: fmt.Sprintf("%s/%06d.txt", f.folder, number), Mode: 0o600, Seconds: now}
		if first.Number == 0 {
			e.Name, e.Kind = fmt.Sprintf("%s/%06d.bin", f.folder, number), container.Binary
		}
		if first.flags&container.FlagFirst == 0 || last.flags&container.FlagLast == 0 || last.beforeDamage {
			e.Name += ".part"
		}
		for _, s := range run {
			e.Pieces = append(e.Pieces, s.Piece)
		}
		e.Size = sizeOf(e.Pieces)
		f.Entries = append(f.Entries, e)
	}
}
