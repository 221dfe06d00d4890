// Package listenc codes sorted lists, one entry a line, for package list to decode.
// docs/format-list.md has the format. A quoted title in a comment is a section of it.
package listenc

import (
	"bytes"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/list"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/work"
)

// blockSize is the most text that a look-up has to decode, but for the line that crosses it.
const blockSize = 24 << 10

// Encode learns a dictionary from the pages of one file and codes each page against it.
// The pages may hold any bytes, up to codec.MaxPage each.
func Encode(pages [][]byte, level codec.Level) (dictionary, payloads [][]byte) {
	model := learn(pages, level)
	e := &Encoder{model: model, paths: letterPaths(model)}
	payloads = make([][]byte, len(pages))
	work.Do(work.AllCores, len(pages), func(i int) { payloads[i] = e.EncodePage(pages[i]) })
	return [][]byte{appendModel(nil, model)}, payloads
}

// Encoder codes pages against a dictionary that exists already. It is safe to share.
type Encoder struct {
	model *list.Model
	paths *paths
}

// NewEncoder returns an encoder for the dictionary in this record body.
func NewEncoder(dictionary []byte) (*Encoder, error) {
	model := new(list.Model)
	if err := model.Parse(dictionary); err != nil {
		return nil, err
	}
	e := &Encoder{model: model, paths: letterPaths(model)}
	for _, path := range e.paths {
		if path == nil {
			return nil, errNoEscape
		}
	}
	return e, nil
}

// EncodePage returns the payload of a page of any bytes, up to codec.MaxPage.
// The payloads of runs of whole lines, joined, are a payload of the lines joined.
func (e *Encoder) EncodePage(page []byte) []byte {
	var payload []byte
	for _, text := range cutBlocks(page) {
		payload = AppendBlock(payload, list.Block{Summary: summarize(text), Size: len(text), Code: e.encodeBlock(text)})
	}
	return payload
}

// AppendBlock is the inverse of list.ReadBlock.
func AppendBlock(payload []byte, b list.Block) []byte {
	payload = wire.AppendUint(wire.AppendString(payload, string(b.Summary)), int64(b.Size))
	return wire.AppendString(payload, string(b.Code))
}

// cutBlocks cuts a page at line ends into blocks of about equal size.
func cutBlocks(page []byte) (blocks [][]byte) {
	for left := (len(page) + blockSize - 1) / blockSize; len(page) > 0; left-- {
		end := len(page) / left
		if i := bytes.IndexByte(page[end:], list.End); i >= 0 {
			end += i + 1
		} else {
			end = len(page)
		}
		blocks = append(blocks, page[:end])
		page = page[end:]
	}
	return blocks
}

func (e *Encoder) encodeBlock(block []byte) []byte {
	coder := rangeEncoder{width: 1}
	forEachQuestion(block, func(question int, clues *[list.Clues]uint32, answer byte) {
		var slots [list.Clues]uint32
		e.model.Locate(&slots, question, clues)
		path := pathsOf(question, e.paths)[answer]
		for _, turn := range path {
			odds := 0
			for _, slot := range &slots {
				odds += int(e.model.Weights[slot+turn.node()])
			}
			coder.put(turn.yes(), e.model.Chances.Of(odds))
		}
		if escaped := question == list.Letter && bytes.IndexByte(e.model.Alphabet, answer) < 0; escaped {
			for bit := byte(0x80); bit > 0; bit >>= 1 {
				coder.put(answer&bit != 0, list.One/2)
			}
		}
	})
	return coder.finish()
}

// forEachQuestion reports each question that the decoder will ask about a block, with its answer: "Entries".
func forEachQuestion(block []byte, report func(question int, clues *[list.Clues]uint32, answer byte)) {
	c := new(list.Context)
	c.Reset()
	var word []byte
	for line := range bytes.Lines(block) {
		line = bytes.TrimSuffix(line, []byte{list.End})
		word = append(word[:0], line...)
		capitals := takeCapitals(word)
		shared := sharedLength(word, c.Word)
		for c.Depth > shared {
			c.AskBranch()
			report(list.Branch, &c.Clues, 0)
			c.Keep(false)
		}
		if c.Depth > 0 {
			c.AskBranch()
			report(list.Branch, &c.Clues, 1)
			c.Keep(true)
		}
		word = append(word, list.End)
		for _, letter := range word[shared:] {
			c.AskLetter()
			report(list.Letter, &c.Clues, letter)
			c.Add(letter)
		}
		c.AskCase()
		report(list.Case, &c.Clues, byte(capitals))
		c.Finish(capitals)
	}
}

func sharedLength(a, b []byte) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
