package list

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Decoder decodes the pages of a list. It implements codec.Text.
type Decoder struct {
	model   Model
	context Context
	slots   [Clues]uint32 // of the question in hand

	// The range decoder.
	input       []byte
	width, code uint32
}

// Load takes the dictionary, which is one record.
func (d *Decoder) Load(bodies [][]byte) error {
	if len(bodies) != 1 {
		return damaged()
	}
	return d.model.Parse(bodies[0])
}

// Expect does nothing: pages gain nothing from being decoded together.
func (d *Decoder) Expect([]byte, int) {}

// Share returns nil: the dictionary is quick to load again.
func (d *Decoder) Share() codec.Text { return nil }

// Mark does nothing: the dictionary of a list holds no words.
func (d *Decoder) Mark(func(word []byte) uint64) error { return nil }

// PageMarks returns all ones, as any page may hold any word.
func (d *Decoder) PageMarks([]byte, int) (uint64, error) { return ^uint64(0), nil }

// Block is a run of whole lines that decodes on its own. A page's payload is one block after another.
type Block struct {
	Summary []byte // which entries it can hold: see MayHold
	Size    int    // of its text
	Code    []byte
}

// ReadBlock reads the next block of a payload: "Pages and blocks".
func ReadBlock(c *wire.Cursor) Block {
	return Block{Summary: c.Bytes(), Size: c.Count(codec.MaxPage), Code: c.Bytes()}
}

// AppendPage appends the size bytes of text that payload codes.
func (d *Decoder) AppendPage(dst, payload []byte, size int) ([]byte, error) {
	c := wire.Cursor{Rest: payload}
	for len(c.Rest) > 0 && size <= codec.MaxPage {
		block := ReadBlock(&c)
		size -= block.Size
		if size < 0 {
			break
		}
		var err error
		dst, err = d.AppendBlock(dst, &block)
		if err != nil {
			return nil, err
		}
	}
	if c.Bad || size != 0 {
		return nil, damaged()
	}
	return dst, nil
}

// AppendBlock appends the text of one block: "Entries".
func (d *Decoder) AppendBlock(dst []byte, block *Block) ([]byte, error) {
	if d.model.Tree == nil || block.Size == 0 {
		return nil, damaged()
	}
	end := len(dst) + block.Size
	c := &d.context
	c.Reset()
	d.input = block.Code
	d.width, d.code = 1, 0
	for len(dst) < end {
		d.readSharedStart()
		if !d.readNewLetters(end - len(dst)) {
			return nil, damaged()
		}
		capitals := d.readCapitals()
		start := len(dst)
		dst = append(append(dst, c.Word...), End)
		capitals.Raise(dst[start:])
		c.Finish(capitals)
	}
	return dst[:end], nil // the last line may have no end
}

// readSharedStart steps back through the entry before, to where the next one branches off.
func (d *Decoder) readSharedStart() {
	c := &d.context
	for kept := false; !kept && c.Depth > 0; {
		c.AskBranch()
		d.locate(Branch)
		kept = d.answer(0) == 1
		c.Keep(kept)
	}
}

// readNewLetters reads up to the end of the entry, and reports whether that has no more than limit bytes.
func (d *Decoder) readNewLetters(limit int) bool {
	for c := &d.context; c.Depth <= limit; {
		c.AskLetter()
		letter := d.letter()
		c.Add(letter)
		if letter == End {
			return true
		}
	}
	return false
}

func (d *Decoder) readCapitals() Capitals {
	d.context.AskCase()
	d.locate(Case)
	switch {
	case d.answer(0) == 0:
		return None
	case d.answer(1) == 0:
		return Initial
	}
	return Leading
}

// letter walks the model's tree down to a leaf. The escape is followed by the byte's own bits.
func (d *Decoder) letter() byte {
	d.locate(Letter)
	node := uint32(0)
	for node < Leaf {
		node = uint32(d.model.Tree[2*node+d.answer(node)])
	}
	if place := int(node - Leaf); place < len(d.model.Alphabet) {
		return d.model.Alphabet[place]
	}
	var escaped byte
	for range 8 {
		escaped = escaped<<1 | byte(d.bit(One/2))
	}
	return escaped
}

func (d *Decoder) locate(question int) { d.model.Locate(&d.slots, question, &d.context.Clues) }

// answer decodes the yes or no at one node of the question that was last located: "Answers".
func (d *Decoder) answer(node uint32) uint32 {
	w, s := d.model.Weights[node:], &d.slots
	odds := int(w[s[0]]) + int(w[s[1]]) + int(w[s[2]]) + int(w[s[3]]) +
		int(w[s[4]]) + int(w[s[5]]) + int(w[s[6]]) + int(w[s[7]])
	return d.bit(d.model.Chances.Of(odds))
}

// bit is the range decoder of "Answers". chance is that of a 1.
func (d *Decoder) bit(chance uint32) uint32 {
	for d.width < 1<<24 {
		d.width <<= 8
		d.code <<= 8
		if len(d.input) > 0 {
			d.code |= uint32(d.input[0])
			d.input = d.input[1:]
		}
	}
	split := uint32(uint64(d.width) * uint64(chance) / One)
	if d.code < split {
		d.width = split
		return 1
	}
	d.width -= split
	d.code -= split
	return 0
}
