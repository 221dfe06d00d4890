package recipe

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
)

// A recipe turns from source to source, and the next recipe mostly goes on where it stopped. So a store keeps the last few
// of everything that is slow to get again. These counts bound its memory.
const (
	keptDictionaries = 3
	keptBundles      = 6
	keptSmallPieces  = 24
	keptLargePieces  = 5
	maxSmallPiece    = 2 * codec.MaxPage
)

// store gives the content of one archive to the recipes that copy from it.
type store struct {
	maker   *Maker
	archive *container.Archive
	rows    container.Rows
	runs    [MaxChain]run // one for each link of a chain

	chunks       *container.Reader
	dictionaries [keptDictionaries]kept
	bundles      [keptBundles]kept
	small        [keptSmallPieces]kept
	large        [keptLargePieces]kept
	clock        int
}

// kept is a reader that holds a dictionary or a bundle, or else the bytes of a piece.
type kept struct {
	key      container.Piece
	lastUsed int

	reader *container.Reader
	bytes  []byte
	chain  int // how many recipes lie behind the bytes
}

// find returns the place that has the key, or else the one that has gone unused for longest.
func (s *store) find(places []kept, key *container.Piece) (place *kept, found bool) {
	place = &places[0]
	for i := range places {
		p := &places[i]
		found = p.lastUsed > 0 && p.key == *key
		if found {
			place = p
			break
		}
		if p.lastUsed < place.lastUsed {
			place = p
		}
	}
	return place, found
}

func (s *store) use(place *kept, key *container.Piece) {
	s.clock++
	place.key, place.lastUsed = *key, s.clock
}

// readerFor returns a reader that already has the piece's bundle or dictionary, if any has.
func (s *store) readerFor(p *container.Piece) *container.Reader {
	reader := &s.chunks
	if p.Inner != 0 || p.Dictionary.Length != 0 {
		places, key := s.dictionaries[:], container.Piece{Span: p.Dictionary}
		if p.Inner != 0 {
			places, key.Span = s.bundles[:], p.Span
		}
		place, _ := s.find(places, &key)
		s.use(place, &key)
		reader = &place.reader
	}
	if *reader == nil {
		codecs := s.maker.codecs()
		codecs.Recipes = nil
		*reader = container.NewReader(s.archive, codecs)
	}
	return *reader
}

// piece returns the bytes of a piece, for a recipe that is link number depth - 1 of its chain. They last until the next call.
func (s *store) piece(p *container.Piece, depth int) (*kept, error) {
	places := s.small[:]
	if p.Size > maxSmallPiece {
		places = s.large[:]
	}
	place, found := s.find(places, p)
	if !found {
		bytes, chain, err := s.decode(p, depth)
		if err != nil {
			return nil, err
		}
		// Following a recipe may have filled that place.
		place, _ = s.find(places, p)
		place.bytes, place.chain = append(place.bytes[:0], bytes...), chain
	}
	s.use(place, p)
	// Without this, what is kept would decide whether a chain is refused.
	if depth+place.chain > MaxChain {
		return nil, s.damaged(p, tooLong)
	}
	return place, nil
}

const tooLong = "is in a chain of more than 3"

func (s *store) decode(p *container.Piece, depth int) (bytes []byte, chain int, err error) {
	if err := s.maker.spend(max(p.Size, minWork)); err != nil {
		return nil, 0, err
	}
	if t, _ := bundleType(s.archive, p); !t.HoldsRecipes() {
		bytes, err = s.readerFor(p).Bytes(p)
		return bytes, 0, err
	}
	if depth == MaxChain {
		return nil, 0, s.damaged(p, tooLong)
	}
	run := &s.runs[depth]
	err = run.follow(s, p, depth)
	return run.out, run.chain, err
}

// minWork is what a piece counts for however small it is.
const minWork = 4 << 10

// entry returns the file that a source names, with the store that has it. The entry is nil if there is no such file.
func (s *store) entry(source Source) (*store, *container.Entry, error) {
	number := int64(source >> PlaceBits)
	switch m := s.maker; source & (1<<PlaceBits - 1) {
	case InParts:
		e, err := s.parts(number)
		return s, e, err
	case InBase:
		if s.archive.Base == nil {
			return nil, nil, MissingBase(s.archive)
		}
		if m.base == nil {
			m.base = &store{maker: m, archive: s.archive.Base}
		}
		s = m.base
	case InArchive:
	default:
		return s, nil, nil
	}
	if number >= int64(s.archive.Count) {
		return s, nil, nil
	}
	e, err := s.rows.At(s.archive, s.archive.Count-1-int(number))
	if err != nil || e.IsView() {
		return s, nil, err
	}
	return s, e, nil
}

// parts finds a hidden entry by halving. Such entries are near the front, so most steps stay in the first block.
func (s *store) parts(number int64) (*container.Entry, error) {
	for low, high := 0, s.archive.Count; low < high && number <= 9; {
		middle := min((low+high)/2, 2*low+container.BlockEntries/2)
		e, err := s.rows.At(s.archive, middle)
		if err != nil {
			return nil, err
		}
		switch name := partsNames[number]; {
		case e.Name == name:
			return e, nil
		case e.Name < name:
			low = middle + 1
		default:
			high = middle
		}
	}
	return nil, nil
}

const prefix = container.PartsPrefix

var partsNames = [10]string{
	prefix + "0", prefix + "1", prefix + "2", prefix + "3", prefix + "4", prefix + "5", prefix + "6", prefix + "7", prefix + "8", prefix + "9",
}

// PartsName returns the name of the hidden entry with a number from 0 to 9.
func PartsName(number int) string { return partsNames[number] }
