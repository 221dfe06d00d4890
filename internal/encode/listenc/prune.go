package listenc

import (
	"bytes"

	"github.com/sheaf/sheaf/internal/decode/list"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Prune returns the dictionary with only the weights that these pages use, so that it tells nothing of the
// endings in other pages. The payloads still decode against it.
func Prune(dictionary, payloads [][]byte) ([][]byte, error) {
	var decoder list.Decoder
	if err := decoder.Load(dictionary); err != nil {
		return nil, err
	}
	e, err := NewEncoder(dictionary[0])
	if err != nil {
		return nil, err
	}
	used := make([]int8, len(e.model.Weights))
	keep := func(question int, clues *[list.Clues]uint32, answer byte) {
		var slots [list.Clues]uint32
		e.model.Locate(&slots, question, clues)
		for _, turn := range pathsOf(question, e.paths)[answer] {
			for _, slot := range &slots {
				used[slot+turn.node()] = e.model.Weights[slot+turn.node()]
			}
		}
	}
	var text []byte
	for _, payload := range payloads {
		for c := (wire.Cursor{Rest: payload}); len(c.Rest) > 0; {
			block := list.ReadBlock(&c)
			text, err = decoder.AppendBlock(text[:0], &block)
			if err != nil {
				return nil, err
			}
			if !bytes.Equal(e.encodeBlock(text), block.Code) {
				return dictionary, nil // another encoder asked other questions, so any weight may be in use
			}
			forEachQuestion(text, keep)
		}
	}
	e.model.Weights = used
	return [][]byte{appendModel(nil, e.model)}, nil
}
