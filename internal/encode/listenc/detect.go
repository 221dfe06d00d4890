package listenc

import (
	"bytes"
	"cmp"
	"strings"
	"unicode/utf8"
)

const (
	// minEntries is about where a list starts to pay for a dictionary of its own.
	minEntries = 200
	// fewEntries is about where lines of prose cease to fall in order by chance.
	fewEntries = 10
	// maxMeanLength keeps out sorted logs and tables, whose lines repeat far more than their starts.
	maxMeanLength = 40
	// Many neighbours differ where orders disagree, so only one entry in entriesPerOrdered need show the order.
	// Of those that do, one in orderedPerStray may be out of place.
	entriesPerOrdered, orderedPerStray = 3, 8
	// samplePages and sampleBytes bound the work of IsList.
	samplePages, sampleBytes = 8, 32 << 10
)

// IsList reports whether the pages of a file are better coded as a list: they have enough entries, which are
// sorted or else grouped, as the forms of each verb are in some spelling lists.
func IsList(pages [][]byte) bool {
	s := measure(pages)
	sharesHalfItsBytes := 2*s.shared >= s.size
	grouped := s.short() && s.mostlySingleWords() && sharesHalfItsBytes
	return s.entries >= minEntries && !s.table() && (s.sorted() || grouped)
}

// IsSorted reports whether the pages of a file look like a sorted list of short entries, one a line.
// The order may be that of bytes, of folded case or of a locale, either way up, with a few entries out of place.
func IsSorted(pages [][]byte) bool {
	s := measure(pages)
	return s.sorted() && !s.table()
}

// lineCounts describes a sample of the lines of a file.
type lineCounts struct {
	entries         int
	rising, falling int // entries that sort after the one above, and before it
	size, blanks    int // bytes, and the spaces among them
	shared          int // bytes that entries share with the start of the one above
	rows            int // entries that have several fields
}

func measure(pages [][]byte) (s lineCounts) {
	var previous []byte
	for i := 0; i < len(pages); i += len(pages)/samplePages + 1 {
		for line := range bytes.Lines(pages[i][:min(len(pages[i]), sampleBytes)]) {
			key := bytes.ToLower(line)
			switch order(previous, key) {
			case -1:
				s.rising++
			case 1:
				s.falling++
			}
			if !bytes.Equal(previous, key) {
				s.shared += sharedLength(previous, key)
			}
			if isRow(line) {
				s.rows++
			}
			s.entries++
			s.size += len(line)
			s.blanks += bytes.Count(line, []byte{' '})
			previous = key
		}
	}
	return s
}

// isRow reports whether a line has several fields. A space alone is no sign of that, since a list may hold phrases.
func isRow(line []byte) bool {
	line = bytes.TrimSpace(line)
	return bytes.ContainsAny(line, ",;|\t") || bytes.ContainsAny(line, " :=") && bytes.ContainsAny(line, "0123456789")
}

// table reports whether nearly all lines are rows. Those are often in the order of a first column, but are no words.
func (s lineCounts) table() bool { return 4*s.rows > 3*s.entries }

func (s lineCounts) short() bool             { return s.size <= s.entries*maxMeanLength }
func (s lineCounts) mostlySingleWords() bool { return s.blanks <= s.entries/2 }

func (s lineCounts) sorted() bool {
	if s.entries < fewEntries && !s.mostlySingleWords() {
		return false
	}
	with, against := max(s.rising, s.falling), min(s.rising, s.falling)
	showsAnOrder := with >= s.entries/entriesPerOrdered
	// Even the shortest list may turn once, from its capitals to its small letters.
	seldomBreaksIt := against <= with/orderedPerStray+1
	return s.short() && showsAnOrder && seldomBreaksIt
}

// order compares two lines where they first differ. It returns 0 if orders disagree about that place:
// locales pass over punctuation, and sort an accented letter with its plain one.
func order(a, b []byte) int {
	n := sharedLength(a, b)
	if n == len(a) || n == len(b) {
		return 0
	}
	if ends := "\r\n"; strings.IndexByte(ends, a[n]) >= 0 || strings.IndexByte(ends, b[n]) >= 0 {
		return cmp.Compare(len(a), len(b))
	}
	plain := func(c byte) bool { return 'a' <= c && c <= 'z' || '0' <= c && c <= '9' }
	bothPlain := plain(a[n]) && plain(b[n])
	bothBeyondASCII := a[n] >= utf8.RuneSelf && b[n] >= utf8.RuneSelf
	if bothPlain || bothBeyondASCII {
		return bytes.Compare(a[n:n+1], b[n:n+1])
	}
	return 0
}
