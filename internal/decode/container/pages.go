package container

import (
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// PageRange is the pages from First to Last, both included.
type PageRange struct{ First, Last int }

// LastPage is the Last of a range that runs to the end of its file.
const LastPage = 1<<31 - 1

// Pages is a choice of page numbers. An empty one chooses every page.
type Pages []PageRange

const errPages fault.Text = "pages are numbers from 1 and ranges, such as 2-3,7 or 10-"

// ParsePages reads a list such as "2-3,7,10-".
func ParsePages(s string) (Pages, error) {
	var pages Pages
	for i := 0; ; i++ {
		var r PageRange
		r.First, i = parseNumber(s, i)
		r.Last = r.First
		if i < len(s) && s[i] == '-' {
			start := i + 1
			r.Last, i = parseNumber(s, start)
			if i == start {
				r.Last = LastPage
			}
		}
		if r.First == 0 || r.Last < r.First || i < len(s) && s[i] != ',' {
			return nil, errPages
		}
		pages = append(pages, r)
		if i == len(s) {
			return pages, nil
		}
	}
}

func parseNumber(s string, i int) (n, end int) {
	for ; i < len(s) && s[i]-'0' <= 9 && n < LastPage/10; i++ {
		n = n*10 + int(s[i]-'0')
	}
	return n, i
}

// Has reports whether page n is chosen.
func (p Pages) Has(n int) bool {
	for _, r := range p {
		if r.First <= n && n <= r.Last {
			return true
		}
	}
	return len(p) == 0
}

// Check returns an error unless each range holds a page of the entry.
func (p Pages) Check(e *Entry) error {
	if len(p) > 0 && e.Kind != Text {
		return fault.Text("it is not text, so it has no pages")
	}
	for _, r := range p {
		i := 0
		for i < len(e.Pieces) && e.Pieces[i].Number < r.First {
			i++
		}
		if i == len(e.Pieces) || e.Pieces[i].Number > r.Last {
			return fault.Text("it has no page " + wire.Decimal(int64(r.First)))
		}
	}
	return nil
}
