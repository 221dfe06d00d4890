package search

// Names compares file names as the file systems of Windows and macOS do: whatever their letter case and Unicode form.
type Names struct{ folding folding }

// NewNames loads the table that search folds text with.
func NewNames() *Names {
	n := new(Names)
	n.folding.load()
	return n
}

// Same reports whether two names are one. Unlike in a search, "cafe" is not "café".
func (n *Names) Same(a, b []byte) bool {
	first, second := cursor{folding: &n.folding, text: a}, cursor{folding: &n.folding, text: b}
	for {
		u := first.next()
		if u != second.next() {
			return false
		}
		if u == 0 {
			return true
		}
		if first.afterPlainASCII() != second.afterPlainASCII() {
			return false
		}
	}
}

// Hash is equal for names that are the Same. It is FNV-1a over the folded characters.
func (n *Names) Hash(name []byte) uint32 {
	const offsetBasis, prime = 2166136261, 16777619
	hash, c := uint32(offsetBasis), cursor{folding: &n.folding, text: name}
	for u := c.next(); u != 0; u = c.next() {
		hash = (hash ^ uint32(u)) * prime
	}
	return hash
}

// afterPlainASCII reports whether the character that was read last is ASCII, with no combining accent after it.
func (c *cursor) afterPlainASCII() bool {
	const lastASCII = 0x7f
	if c.text[c.at-1] > lastASCII {
		return false
	}
	if c.at == len(c.text) || c.text[c.at] <= lastASCII {
		return true
	}
	r, _ := decodeChar(c.text[c.at:])
	following, _ := c.folding.fold(r)
	return following >= space
}
