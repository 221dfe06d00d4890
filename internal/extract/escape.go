package extract

import "unicode/utf8"

// Escape makes a name safe to show on a terminal. See AppendEscaped.
func Escape(name string) string { return string(AppendEscaped(nil, name, false)) }

// AppendEscaped spells as \xNN each byte of a control character, of a character that reorders the text
// around it, and of invalid UTF-8. In prose, tabs and line ends stay.
//
//go:noinline
func AppendEscaped(dst []byte, s string, prose bool) []byte {
	const digits = "0123456789abcdef"
	for s != "" {
		r, n := utf8.DecodeRuneInString(s)
		if r < ' ' && (!prose || !isLayout(s)) || 0x7f <= r && r < 0xa0 ||
			0x202a <= r && r <= 0x202e || 0x2066 <= r && r <= 0x2069 || r == utf8.RuneError && n == 1 {
			// What follows of the character is now invalid, and is escaped in its turn.
			dst, s = append(dst, '\\', 'x', digits[s[0]>>4], digits[s[0]&15]), s[1:]
		} else {
			dst, s = append(dst, s[:n]...), s[n:]
		}
	}
	return dst
}

func isLayout(s string) bool { return s[0] == '\t' || s[0] == '\n' || len(s) > 1 && s[:2] == "\r\n" }
