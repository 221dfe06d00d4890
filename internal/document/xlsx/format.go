package xlsx

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/document/book"
)

// A format is a number format (section 18.8.31). Its sections are for positive numbers, negative ones, zero and text,
// unless they have conditions. Separators and the names of months are those of English.
type format []section

type section struct {
	tokens    []token
	condition string // such as ">=100"
	isDate    bool
}

// token is a code such as "0", "yyyy" or "[h]" in lower case, or else text that is shown as it is.
type token struct{ code, text string }

// builtInFormat returns the code that a number stands for. The short date is the reader's own in Excel, and American here.
func builtInFormat(id int) string {
	if id >= 27 && id <= 36 || id >= 50 && id <= 58 {
		return "yyyy-mm-dd" // dates of East Asia, which differ by language
	}
	return builtInFormats[id]
}

var builtInFormats = map[int]string{
	1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 5: "$#,##0;($#,##0)", 6: "$#,##0;($#,##0)", 7: "$#,##0.00;($#,##0.00)",
	8: "$#,##0.00;($#,##0.00)", 9: "0%", 10: "0.00%", 11: "0.00E+00", 12: "# ?/?", 13: "# ??/??", 14: "m/d/yyyy", 15: "d-mmm-yy",
	16: "d-mmm", 17: "mmm-yy", 18: "h:mm AM/PM", 19: "h:mm:ss AM/PM", 20: "h:mm", 21: "h:mm:ss", 22: "m/d/yyyy h:mm",
	37: "#,##0;(#,##0)", 38: "#,##0;(#,##0)", 39: "#,##0.00;(#,##0.00)", 40: "#,##0.00;(#,##0.00)", 41: "#,##0;(#,##0);-",
	42: "$#,##0;$(#,##0);$-", 43: "#,##0.00;(#,##0.00);-", 44: "$#,##0.00;$(#,##0.00);$-", 45: "mm:ss", 46: "[h]:mm:ss",
	47: "mm:ss.0", 48: "##0.0E+0",
}

func parseFormat(code string) format {
	const maxCode = 255 // as in Excel
	if code == "" || utf8.RuneCountInString(code) > maxCode {
		code = "General"
	}
	f := format{{}}
	for code != "" {
		if code[0] == ';' {
			f, code = append(f, section{}), code[1:]
		} else {
			code = f[len(f)-1].take(code)
		}
	}
	return f
}

// take adds the token that code starts with, and returns the rest.
func (s *section) take(code string) string {
	_, size := utf8.DecodeRuneInString(code)
	first, rest := strings.ToLower(code[:size]), code[size:]
	for _, word := range []string{"general", "am/pm", "a/p", "e+", "e-"} {
		if len(code) >= len(word) && strings.EqualFold(code[:len(word)], word) {
			s.tokens = append(s.tokens, token{code: word})
			return code[len(word):]
		}
	}
	t := token{text: code[:size]}
	switch first {
	case `"`:
		t.text, rest, _ = strings.Cut(rest, `"`)
	case `\`, "_", "*":
		_, size = utf8.DecodeRuneInString(rest)
		t.text, rest = rest[:size], rest[size:]
		if first != `\` {
			t.text = " " // they stand for a gap
		}
	case "[":
		var inside string
		inside, rest, _ = strings.Cut(rest, "]")
		t = s.bracketed(inside)
	case "y", "m", "d", "h", "s":
		rest = strings.TrimLeft(code, first+strings.ToUpper(first))
		t, s.isDate = token{code: strings.ToLower(code[:len(code)-len(rest)])}, true
	case "0", "#", "?", ".", ",", "%", "/", "@":
		t.code = first
	}
	s.tokens = append(s.tokens, t)
	return rest
}

// bracketed reads a condition, a currency or an elapsed time. Anything else is a colour or a language.
func (s *section) bracketed(inside string) token {
	switch lower := strings.ToLower(inside); {
	case inside == "":
	case strings.ContainsAny(inside[:1], "<>="):
		s.condition = inside
	case inside[0] == '$':
		currency, _, _ := strings.Cut(inside[1:], "-")
		return token{text: currency}
	case strings.Trim(lower, "hms") == "":
		s.isDate = true
		return token{code: "[" + lower + "]"}
	}
	return token{}
}

func (s *section) holds(value float64) bool {
	number := strings.TrimLeft(s.condition, "<>=")
	bound, _ := strconv.ParseFloat(strings.TrimSpace(number), 64) // what is no number is 0
	relation := s.condition[:len(s.condition)-len(number)]
	return value < bound && strings.Contains(relation, "<") || value > bound && strings.Contains(relation, ">") ||
		value == bound && strings.Contains(relation, "=")
}

func (s *section) index(codes ...string) int {
	for i, t := range s.tokens {
		for _, code := range codes {
			if t.code == code {
				return i
			}
		}
	}
	return -1
}

// text returns a text as the format shows it.
func (f format) text(value string) string {
	if len(f) == 0 || f[len(f)-1].index("@") < 0 {
		return value
	}
	return f[len(f)-1].around(value)
}

// around puts a value in the place that the section has for it.
func (s *section) around(value string) string {
	var out strings.Builder
	for _, t := range s.tokens {
		if t.code == "@" || t.code == "general" {
			out.WriteString(value)
			value = ""
		} else {
			out.WriteString(t.text)
		}
	}
	return strings.TrimSpace(out.String())
}

// number returns a number as the format shows it.
func (f format) number(value float64, is1904 bool) string {
	if len(f) > 1 && f[len(f)-1].index("@") >= 0 {
		f = f[:len(f)-1]
	}
	if len(f) == 0 || math.IsNaN(value) || math.Abs(value) > 1e100 {
		return general(value)
	}
	s, isSigned := f.sectionFor(value)
	if s.isDate {
		return s.date(value, is1904)
	}
	shown := s.around(general(math.Abs(value)))
	if s.index("0", "#", "?") >= 0 {
		shown = book.OneLine(s.digits(math.Abs(value)))
	}
	if isSigned && value < 0 && strings.ContainsAny(shown, "123456789") {
		return "-" + shown
	}
	return shown
}

// sectionFor also reports whether a minus has to be added. A section for negative numbers spells its own.
func (f format) sectionFor(value float64) (s *section, isSigned bool) {
	switch {
	case f[0].condition != "":
		for i := range f {
			if f[i].condition == "" || f[i].holds(value) {
				return &f[i], !strings.ContainsAny(f[i].around(""), "-(")
			}
		}
	case value < 0 && len(f) > 1:
		return &f[1], false
	case value == 0 && len(f) > 2:
		return &f[2], false
	}
	return &f[0], true
}

// general shows the fifteen digits that a sheet keeps.
func general(value float64) string {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', 14, 64), 64) // it has just been written
	if size := math.Abs(value); size != 0 && size < 1e-9 || size >= 1e15 {
		return strconv.FormatFloat(value, 'E', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}
