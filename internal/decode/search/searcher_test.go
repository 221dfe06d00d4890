package search_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// counter counts the pages that are sifted and that are built.
type counter struct {
	codec.Text
	sifted, built int
}

func (c *counter) PageMarks(payload []byte, size int) (uint64, error) {
	c.sifted++
	return c.Text.PageMarks(payload, size)
}

func (c *counter) AppendPage(dst, payload []byte, size int) ([]byte, error) {
	c.built++
	return c.Text.AppendPage(dst, payload, size)
}

func open(t *testing.T, files archivetest.Files, kind builder.Codec) (*container.Reader, []container.Entry, *counter) {
	t.Helper()
	a := (*archive.Archive)(archivetest.Open(t, archivetest.Pack(t, files.FS(), builder.Options{Codec: kind, Level: builder.Fast})))
	entries, err := a.Entries()
	if err != nil {
		t.Fatal(err)
	}
	codecs := archive.Codecs()
	used := &codecs.Phrase
	if kind == builder.Classic {
		used = &codecs.Classic
	}
	c := &counter{Text: *used}
	*used = c
	return container.NewReader(a.Container(), codecs), entries, c
}

// site has 40 pages, half of them HTML, and two hold a rare word.
func site() archivetest.Files {
	files, source := archivetest.Files{}, synthetic.New(1)
	for i := range 20 {
		files[fmt.Sprint(i, ".html")] = "<a href=#x>&lt;" + string(source.Text(8000))
		files["book.txt"] += string(source.Text(8000)) + "\f"
	}
	files["7.html"] += " qu&#x61;gga Quadruped"
	files["book.txt"] = strings.Replace(files["book.txt"], "\f", " quagga quaver, quéue\n\f", 1)
	return files
}

func TestPagesThatCannotMatchAreSkipped(t *testing.T) {
	for _, kind := range []builder.Codec{builder.Phrase, builder.Classic} {
		reader, entries, count := open(t, site(), kind)
		var q search.Query
		s := search.NewSearcher(reader, &q)
		for query, want := range map[string][3]int{"quagga": {2, 40, 2}, "xyzzy": {0, 0, 0}} {
			if err := q.Set(query); err != nil {
				t.Fatal(err)
			}
			s.Reset()
			count.sifted, count.built = 0, 0
			hits := 0
			for i := range entries {
				s.Start(&entries[i])
				for more := true; more; {
					var err error
					if more, err = s.Step(func(*search.Hit) { hits++ }); err != nil {
						t.Fatal(err)
					}
				}
			}
			if got := [3]int{hits, count.sifted, count.built}; got != want {
				t.Errorf("%s, %q: hits, pages sifted and pages built are %d, want %d", kind, query, got, want)
			}
		}
	}
}

func TestComplete(t *testing.T) {
	for name, c := range map[string]struct {
		files archivetest.Files
		kind  builder.Codec
	}{
		"phrase": {site(), builder.Phrase}, "classic": {site(), builder.Classic},
		"verbatim": {archivetest.Files{"a": "quagga quaver, quéue Quadruped QUAGGA qua"}, builder.Phrase},
	} {
		reader, entries, _ := open(t, c.files, c.kind)
		s := search.NewSearcher(reader, new(search.Query))
		for prefix, want := range map[string][]string{"QUA": {"quagga", "quaver"}, "quad": {"quadruped"}, "que": {"quéue"}, "quagga": nil, "": nil} {
			if got, err := s.Complete(entries, prefix, 2); err != nil || !slices.Equal(got, want) {
				t.Errorf("%s, %q: got %q, %v; want %q", name, prefix, got, err, want)
			}
		}
	}
}
