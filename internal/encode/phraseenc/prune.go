package phraseenc

import (
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/phrase"
)

// Prune returns a dictionary against which the payloads decode as before, and which holds only the words and
// phrases that they use. Of the others there remains only how many there were in each bucket.
func Prune(bodies, payloads [][]byte) ([][]byte, error) {
	var decoder phrase.Decoder
	if err := decoder.Load(bodies); err != nil {
		return nil, err
	}
	return PruneLoaded(&decoder, payloads)
}

// PruneLoaded is Prune for the dictionary that a decoder holds, and profits by what that has decoded already.
func PruneLoaded(decoder *phrase.Decoder, payloads [][]byte) ([][]byte, error) {
	layout := decoder.Layout()
	// newID is at first only whether a symbol is kept, and later its new number, in both cases plus one.
	newID := make([]uint32, layout.Count)
	newID[layout.Words[0]] = 1
	var pending []uint32
	for _, payload := range payloads {
		var err error
		pending, err = decoder.AppendSymbols(pending, payload)
		if err != nil {
			return nil, err
		}
		for len(pending) > 0 {
			id := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if newID[id] == 0 {
				newID[id] = 1
				pending = decoder.AppendParts(pending, id)
			}
		}
	}

	d := dictionary{places: layout.Places, model: layout.Model}
	for b, end := range layout.Places[1:] {
		for place := layout.Places[b]; place < end; place++ {
			id := place
			if len(layout.Symbols) > 0 {
				id = layout.Symbols[place] - 1
			}
			if id < uint32(len(newID)) && newID[id] != 0 {
				d.symbols = append(d.symbols, definition{decoder.AppendParts(nil, id), place, uint16(b), decoder.Context(id)})
				newID[id] = uint32(len(d.symbols))
			}
		}
	}
	d.setStarts(len(layout.Places) - 1)
	for _, s := range d.symbols {
		for i, part := range s.parts {
			s.parts[i] = newID[part] - 1
		}
	}
	for _, id := range layout.Words {
		if newID[id] != 0 {
			d.words = append(d.words, string(decoder.Word(id)))
			d.wordIDs = append(d.wordIDs, newID[id]-1)
		}
	}
	if slices.ContainsFunc(d.words[1:], unspellable) {
		return nil, fault.New(fault.Damaged, "the word list is malformed")
	}
	return d.bodies(), nil
}

// unspellable reports whether a word has the byte that ends words anywhere but at its start.
func unspellable(word string) bool { return strings.IndexByte(word[1:], phrase.ByteFlip) >= 0 }
