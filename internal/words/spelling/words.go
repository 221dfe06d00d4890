package spelling

import (
	"iter"
	"path"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Words yields the words of prose that are worth checking: those set off by blanks or hyphens that have more
// than one letter, without the punctuation around them. Punctuation inside stays, to catch run-on typing.
func Words(prose string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for field := range strings.FieldsFuncSeq(prose, isBlank) {
			if isCode(field) {
				continue
			}
			for part := range strings.FieldsFuncSeq(strings.ReplaceAll(field, "..", "-"), isHyphen) {
				word := Normal(strings.TrimSuffix(strings.TrimFunc(part, isPunctuation), "(s"))
				if len(word) <= longestWord && hasLettersInARow(word) && !isHexadecimal(word) && !yield(word) {
					return
				}
			}
		}
	}
}

// longestWord is in bytes. A longer run of letters is data, such as a gene.
const longestWord = 128

// Normal returns the one spelling of a word that typesetting gives several: of accents, apostrophes and ligatures.
func Normal(word string) string {
	if !strings.ContainsFunc(word, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return word
	}
	return strings.Map(func(r rune) rune {
		switch r {
		case '’', 'ʼ':
			return '\''
		case '\u00ad', '\u2060':
			return -1 // a soft hyphen, or a word joiner
		}
		return r
	}, norm.NFKC.String(word))
}

// isBlank takes in the scripts that are written without spaces, which have no words to look up.
func isBlank(r rune) bool {
	return r <= ' ' || r >= utf8.RuneSelf && (unicode.IsSpace(r) || r == '\u200b' ||
		r >= 0xe00 && (0x3000 <= r && r <= 0x30ff || 0xff00 <= r && r <= 0xff9f ||
			unicode.In(r, unicode.Han, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)))
}

func isHyphen(r rune) bool {
	return r == '-' || r == '/' || r >= utf8.RuneSelf && (r == '…' || unicode.Is(unicode.Dash, r))
}

// isPunctuation takes a footnote's raised digit for punctuation too.
func isPunctuation(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r)
}

// isCode reports whether a field is an address, a file's name, an option or an identifier.
func isCode(field string) bool {
	inner := strings.TrimFunc(field, isPunctuation)
	start := strings.TrimLeft(field, `"'([{<`)
	return strings.ContainsAny(inner, `_@\=[{`) || strings.Contains(inner, "::") || strings.Contains(field, "()") ||
		strings.Count(field, "/") > 1 || strings.HasPrefix(inner, "www.") || isFileName(inner) ||
		strings.HasPrefix(start, "--") || strings.IndexAny(start, `/\$`) == 0
}

func isFileName(word string) bool {
	const others = " adoc com exe gif gz htm html jpeg jpg md net org pdf png rst tar txt xz zip "
	kind := strings.TrimPrefix(path.Ext(word), ".")
	return kind != "" && (strings.Contains(others, " "+kind+" ") || !IsDocument(word))
}

// isHexadecimal tells a checksum or a commit's name.
func isHexadecimal(word string) bool {
	return len(word) >= 7 && strings.Trim(word, "0123456789abcdefABCDEFx") == "" && strings.ContainsAny(word, "0123456789")
}

// hasLettersInARow passes over N and 1981a, and over initials such as e.g. as well.
func hasLettersInARow(word string) bool {
	letters := 0
	for _, r := range word {
		if r == '.' {
			letters = 0
		} else if unicode.IsLetter(r) {
			letters++
			if letters > 1 {
				return true
			}
		}
	}
	return false
}
