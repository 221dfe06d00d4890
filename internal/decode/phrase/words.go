package phrase

// spell reads the word list up to the word with this index, from where its block was left: "Type 10: word list".
func (d *Decoder) spell(last uint32) bool {
	var r reader
	m := &d.words.bookmarks[last/WordBlock]
	d.words.open(&r, m)
	index := last - last%WordBlock + m.done
	var w spelling
	if m.done > 0 {
		w.size = uint(copy(w.bytes[2:], d.Word(d.wordIDs[index-1])))
	}
	for ; index <= last; index++ {
		// The first word of all is the empty one, which is not coded.
		if index > 0 && !w.readNext(&r, &d.wordRows) {
			return false
		}
		if !d.cache.addWord(&d.entries[d.wordIDs[index]], w.bytes[2:2+w.size]) {
			return false
		}
	}
	m.moveTo(&r, last%WordBlock)
	return true
}

// spellAll reads the rest of the word list.
func (d *Decoder) spellAll() bool {
	if d.cache.hasAll {
		return true
	}
	count := uint32(len(d.wordIDs))
	for index := uint32(0); index < count; index += WordBlock {
		if !d.spell(min(index+WordBlock, count) - 1) {
			return false
		}
	}
	return true
}

// spelling is a word, after two zeros that are the context of its start.
type spelling struct {
	bytes [2 + MaxWord]byte
	size  uint
}

// readNext turns the word into the one after it.
func (w *spelling) readNext(r *reader, t *[WordRows]Table) bool {
	// Step 1.
	shared := uint(r.symbol(t[SharedRow(int(w.size))]))
	if shared > w.size || shared >= MaxWord {
		return false
	}
	// Step 2.
	last := w.bytes[shared+1]
	row := RowExtend + int(last)
	if shared < w.size {
		row = RowDiffer + int(w.bytes[shared+2])
	}
	value := uint8(r.symbol(t[row]))
	// Step 3.
	state := r.state
	for size := shared; size < MaxWord; size++ {
		before := last
		last = value ^ ByteFlip
		w.bytes[2+size] = last
		state, value = t[ByteRow(before, last)].Decode(state)
		state = r.fill(state)
		if value == 0 {
			w.size = size + 1
			r.state = state
			return true
		}
	}
	return false
}
