package choice

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// ParsePages reads a list of pages as people type it. Any dash makes a range, and spaces part pages as commas do.
// Digits and commas may be those of an East Asian keyboard. An empty list is an error.
func ParsePages(typed string) (pages container.Pages, err error) {
	plain := plainPages(typed)
	for start, end := 0, 0; start == 0 || start < len(plain); start = end + 1 {
		for end = start; end < len(plain) && plain[end] != ','; {
			end++
		}
		one, err := container.ParsePages(plain[start:end])
		if err != nil {
			return nil, fault.Text(err.Error() + `: "` + plain[start:end] + `" ` + faultOf(plain[start:end]))
		}
		pages = append(pages, one...)
	}
	return pages, nil
}

// plainPages spells a list with ASCII digits, hyphens and commas.
func plainPages(typed string) string {
	var plain []byte
	last, afterSpace := ',', false
	for _, r := range typed {
		switch {
		case r == ' ' || r == '\t' || r == '\u00a0' || r == '\u3000':
			afterSpace = true
			continue
		case r >= '‐' && r <= '―' || r == '−' || r == '－' || r == 'ー' || r == '〜' || r == '～':
			r = '-'
		case r == ';' || r == '，' || r == '、':
			r = ','
		case r >= '０' && r <= '９':
			r += '0' - '０'
		case r < ' ' || r > '~':
			r = '?'
		}
		if afterSpace && isDigit(last) && isDigit(r) {
			plain = append(plain, ',')
		}
		plain = append(plain, byte(r))
		last, afterSpace = r, false
	}
	return string(plain)
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

// faultOf says what is wrong with a page or a range that does not parse.
func faultOf(text string) string {
	for i := range len(text) {
		if text[i] != '-' {
			continue
		}
		if _, err := container.ParsePages(text[i+1:] + "-" + text[:i]); err == nil && i > 0 {
			return "runs backwards"
		}
	}
	return "is no page"
}

// Spell writes pages as ParsePages reads them.
func Spell(pages container.Pages) (text string) {
	for i, r := range pages {
		if i > 0 {
			text += ","
		}
		text += wire.Decimal(int64(r.First))
		if r.Last > r.First {
			text += "-"
		}
		if r.Last > r.First && r.Last < container.LastPage {
			text += wire.Decimal(int64(r.Last))
		}
	}
	return text
}
