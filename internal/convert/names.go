package convert

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/sheaf/sheaf/internal/encode/paging"
)

// dosCodePages give, for a charset of text, the one in which the same Windows writes the names in a zip file.
var dosCodePages = map[encoding.Encoding]encoding.Encoding{
	charmap.Windows1250: charmap.CodePage852,
	charmap.Windows1251: charmap.CodePage866,
	charmap.KOI8R:       charmap.CodePage866,
	charmap.Windows1252: charmap.CodePage437,
	charmap.ISO8859_15:  charmap.CodePage437,
	charmap.Windows1255: charmap.CodePage862,
}

// decodeName converts a name that is not UTF-8. One that the charset, which may be nil, has no reading for stays as it is.
func decodeName(name string, charset encoding.Encoding) string {
	if charset == nil || utf8.ValidString(name) {
		return name
	}
	if decoded, err := charset.NewDecoder().String(name); err == nil && !strings.ContainsRune(decoded, utf8.RuneError) {
		return decoded
	}
	return name
}

// tarName converts a name only if the user has named a charset. On Unix any bytes are a name, and tar keeps them.
func (u *unpacker) tarName(name string) string { return decodeName(name, u.charset) }

// zipName undoes what programs for Windows do to a name: a legacy code page, and backslashes.
// The second byte of a character may be that of a backslash, so the order matters.
func (u *unpacker) zipName(m *zipMember, codePage encoding.Encoding) string {
	if m.madeOnUnix() {
		return decodeName(m.storedName(), u.charset)
	}
	return strings.ReplaceAll(decodeName(decodeName(m.storedName(), codePage), charmap.CodePage437), `\`, "/")
}

// chooseCodePage is given a sample of the names in a zip file that are not UTF-8, with a line end after each.
// The file does not say what they are in. The specification's answer, code page 437, holds only in the West.
func (u *unpacker) chooseCodePage(names string) encoding.Encoding {
	if u.charset != nil {
		if dos := dosCodePages[u.charset]; dos != nil && countSymbols(names, dos) < countSymbols(names, u.charset) {
			return dos
		}
		return u.charset
	}
	if countSymbols(names, charmap.CodePage437) == 0 && !hasGreek(decodeName(names, charmap.CodePage437)) {
		return charmap.CodePage437
	}
	if guess, _ := paging.Guess([]byte(names)); paging.Legacy(guess) != charmap.Windows1252 {
		return paging.Legacy(guess)
	}
	first, _, _ := strings.Cut(names, "\n")
	u.Notice(fmt.Sprintf("cannot tell the charset of names such as %q; name it with --encoding", decodeName(first, charmap.CodePage437)))
	return charmap.CodePage437
}

// countSymbols counts what a charset reads as neither ASCII nor a letter. Names have little of that.
func countSymbols(names string, charset encoding.Encoding) (count int) {
	decoded, _ := charset.NewDecoder().String(names) // what is invalid becomes U+FFFD
	for _, r := range decoded {
		if r >= utf8.RuneSelf && (!unicode.IsLetter(r) || r == 'ƒ') {
			count++
		}
	}
	return count
}

// hasGreek tells the letters that code page 437 has only for formulas.
func hasGreek(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.Greek, r) })
}
