package recipe

import (
	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/deflate"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// run is one recipe while it is followed.
type run struct {
	store *store
	piece *container.Piece
	depth int // how many recipes of this archive wait for this one
	chain int // the longest chain that starts here

	recipe []byte
	steps  wire.Cursor
	// Of a page: how its text is read out of its bytes.
	form  charset.Form
	table int

	sources [MaxSources]cursor
	current *cursor
	out     []byte
	marks   []int
	held    []byte
	taken   int // of held
}

// cursor is a position in a source.
type cursor struct {
	store *store
	entry *container.Entry
	at    int64
	// The piece that was copied from last, and where it starts in the file.
	index int
	start int64
}

// follow leaves the bytes of a piece in out.
func (r *run) follow(s *store, p *container.Piece, depth int) error {
	recipe, err := s.readerFor(p).Records(p)
	if err != nil {
		return err
	}
	r.store, r.piece, r.depth, r.chain = s, p, depth, 1
	// The reader may be put to another bundle before the recipe ends.
	r.recipe = append(r.recipe[:0], recipe...)
	r.steps = wire.Cursor{Rest: r.recipe}
	r.out, r.marks, r.held, r.taken = wire.Resize(r.out, max(0, p.Size))[:0], r.marks[:0], r.held[:0], 0
	err = r.readHead()
	for err == nil && len(r.steps.Rest) > 0 {
		err = r.step()
	}
	if err == nil && (r.steps.Bad || len(r.out) != p.Size || len(r.marks) > 0) {
		err = r.malformed()
	}
	return err
}

//go:noinline
func (r *run) malformed() error { return r.store.damaged(r.piece, "does not make its piece") }

// readHead reads all that comes before the steps. See "A recipe".
func (r *run) readHead() (err error) {
	head := r.steps.Byte()
	r.form, r.table = charset.Form(head>>4), 0
	if r.form.UsesTable() {
		r.table = r.steps.Count(container.MaxTables)
	}
	count := int(head & 15)
	if count > MaxSources {
		return r.malformed()
	}
	r.sources, r.current = [MaxSources]cursor{}, &r.sources[0]
	for i := range count {
		c := &r.sources[i]
		c.store, c.entry, err = r.store.entry(Source(r.steps.Uint()))
		if err != nil {
			return err
		}
	}
	return nil
}

// step reads one step and takes it. See "Steps".
func (r *run) step() error {
	step := r.steps.Uint()
	kind, argument := step&(1<<StepBits-1), step>>StepBits
	if kind == StepSeek {
		r.current.at += wire.Unzigzag(argument)
		return nil
	}
	if kind == StepCopy && argument == 0 {
		argument = int64(r.piece.Size - len(r.out))
	}
	if argument > int64(MaxOutput-len(r.out)) {
		return r.malformed()
	}
	switch n := int(argument); kind {
	case StepCopy:
		return r.copy(n)
	case StepLiteral:
		r.out = append(r.out, r.steps.Take(n)...)
		r.current.at += argument
		return nil
	default:
		return r.verb(n)
	}
}

func (r *run) copy(count int) error {
	c := r.current
	if c.entry == nil || c.at < 0 || c.at > c.entry.Size-int64(count) {
		return r.malformed()
	}
	// A chain in the base is counted by itself, since the update cannot know how its base is coded.
	depth := 0
	if c.store == r.store {
		depth = r.depth + 1
	}
	err := r.store.maker.spend(max(0, count))
	r.out = deflate.Grow(r.out, count+deflate.Room)
	for count > 0 && err == nil {
		var piece *kept
		piece, err = c.store.piece(c.piece(), depth)
		if err == nil {
			bytes := piece.bytes[c.at-c.start:]
			bytes = bytes[:min(count, len(bytes))]
			r.out = append(r.out, bytes...)
			c.at += int64(len(bytes))
			count -= len(bytes)
			if depth > 0 {
				r.chain = max(r.chain, piece.chain+1)
			}
		}
	}
	return err
}

// piece returns the piece that holds the byte at the cursor, which must be inside the file.
func (c *cursor) piece() *container.Piece {
	pieces := c.entry.Pieces
	for c.at < c.start {
		c.index--
		c.start -= int64(pieces[c.index].Size)
	}
	for c.at >= c.start+int64(pieces[c.index].Size) {
		c.start += int64(pieces[c.index].Size)
		c.index++
	}
	return &pieces[c.index]
}
