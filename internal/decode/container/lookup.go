package container

import "github.com/sheaf/sheaf/internal/decode/wire"

// FarBit stands in the name index for any position from itself on, which keeps a name to 12 bits.
const FarBit = 1<<12 - 1

// NameIndex returns the body of the name index, which is empty if there is none.
func (a *Archive) NameIndex() ([]byte, error) {
	var buf []byte
	for offset := a.indexes; offset < a.blocks[0]; {
		record, next, err := a.ReadRecord(&buf, offset)
		if err != nil || record.Type == TypeNameIndex {
			return record.Body, err
		}
		offset = next
	}
	return nil, nil
}

// Lookup returns the entry of a name, or nil if there is none. With a name index it reads one directory block.
func (a *Archive) Lookup(name string) (*Entry, error) {
	index, err := a.NameIndex()
	if err != nil {
		return nil, err
	}
	first, last := 0, a.Count-1
	if len(index) > 0 {
		var ok bool
		first, last, ok = FindRows(index, a.Count, name)
		if !ok {
			return nil, damagedAt(a.indexes, "is not a name index")
		}
	}
	var r blockReader
	// The index cannot tell an absent name, so the entry that it points to has to confirm it.
	entries := make([]Entry, 0, min(a.Count, BlockEntries))
	for block := first / BlockEntries; block*BlockEntries <= last; block++ {
		entries, err = r.appendBlock(entries[:0], a, block, name)
		if err != nil {
			return nil, err
		}
		if e := &entries[len(entries)-1]; e.Name == name {
			return e, nil
		}
	}
	return nil, nil
}

// FindRows is Cooper's look-up. The index is a width, then for each row but the first, in that many bits,
// the position of the first bit in which its key differs from the one above. If key is in the list at all,
// it is in the rows first to last, which are one row unless keys share FarBit bits.
func FindRows(index []byte, count int, key string) (first, last int, ok bool) {
	c := wire.Cursor{Rest: index}
	width := uint(c.Count(12))
	if c.Bad || count == 0 || len(c.Rest)*8 < (count-1)*int(width) {
		return 0, 0, false
	}
	packed, bits, held := c.Rest, uint(0), uint(0)
	// Rows that hang under a 1-bit which the key lacks are passed over, until one differs further left.
	lacking := uint(FarBit)
	for row := 1; row < count; row++ {
		for ; held < width; held += 8 {
			bits |= uint(packed[0]) << (held & 31)
			packed = packed[1:]
		}
		position := bits & (1<<(width&31) - 1)
		bits, held = bits>>(width&31), held-width
		switch {
		case position >= lacking:
			if position == FarBit && last == row-1 {
				last = row
			}
		case position/8 < uint(len(key)) && key[position/8]<<(position%8) >= 0x80:
			first, last, lacking = row, row, FarBit
		default:
			lacking = position
		}
	}
	return first, last, true
}
