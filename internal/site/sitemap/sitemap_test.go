package sitemap

import (
	"reflect"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// The example of docs/format.md.
const example = "\n - Knots\n2 \n2 \n\n0 2 \n0 #Loops\n1 1 \n"

var (
	entries = container.Sorted{{Name: ViewName}, {Name: "a.html"}, {Name: "index.html"}, {Name: "s.css"}}
	all     = []Mark{Out, Whole, Whole, Whole}
)

func TestExample(t *testing.T) {
	want := &Map{Contents{[]Row{{0, 2, ""}, {0, NoEntry, "Loops"}, {1, 1, ""}}, "", " - Knots"}, [][]int{nil, {3}, {3}, nil}}
	if got := Parse([]byte(example), entries); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	if got := string(want.Text(entries, all)); got != example {
		t.Errorf("wrote %q", got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(example)
	f.Add("\n\n9 0 \n\n\n7 2 \n9 99999999999 \n1 8 \n")
	f.Fuzz(func(t *testing.T, text string) {
		m := Parse([]byte(text), entries)
		Complete(entries, []Mark{Out, Whole, Out, SomePages}, func(i int) []int { return m.Needs[i] })
		written := m.Text(entries, all)
		if again := Parse(written, entries).Text(entries, all); string(again) != string(written) {
			t.Errorf("%q is written again as %q", written, again)
		}
	})
}
