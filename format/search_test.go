package format_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/net/html"
	"golang.org/x/text/unicode/norm"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func hits(t testing.TB, a *format.Archive, query string) (all []format.Hit) {
	t.Helper()
	for hit, err := range a.Search(t.Context(), query) {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, hit)
	}
	return all
}

func places(hits []format.Hit) (all []string) {
	for _, hit := range hits {
		all = append(all, fmt.Sprint(hit.Name, ":", hit.Line))
	}
	slices.Sort(all)
	return all
}

// token is a word, folded, or one CJK character. The plain scan shares no code with search.
type token struct {
	text  string
	line  int
	solid bool
	// joined says that nothing but a line end is between it and the token before.
	joined bool
}

func tokenize(text string) (tokens []token) {
	line, gap := 1, "."
	for _, r := range norm.NFD.String(text) {
		solid := unicode.Is(unicode.Han, r)
		switch last := len(tokens) - 1; {
		case unicode.Is(unicode.Mn, r):
		case !unicode.IsLetter(r) && !unicode.IsDigit(r):
			gap += string(r)
			if r == '\n' {
				line++
			}
		case gap == "" && !solid && !tokens[last].solid:
			tokens[last].text += string(unicode.ToLower(r))
		default:
			wrapped := strings.IndexAny(gap, "\n\f") == 0 && strings.TrimSpace(gap) == ""
			tokens, gap = append(tokens, token{string(unicode.ToLower(r)), line, solid, gap == "" || wrapped}), ""
		}
	}
	return tokens
}

func plainScan(files map[string][]token, query string) (all []string) {
	want := tokenize(query)
	for name, tokens := range files {
		for i := 0; i+len(want) <= len(tokens); i++ {
			if slices.EqualFunc(want, tokens[i:i+len(want)], func(w, got token) bool {
				return w.text == got.text && (got.joined || !w.joined)
			}) {
				all = append(all, fmt.Sprint(name, ":", tokens[i].line))
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// rareWords each stand in few pages, so that most are skipped, and are of the kinds that a codec cuts up.
var rareWords = strings.Fields(`quagga McIlroy getElementById x86 1234567 Crème brûlée Ёжик οδόν naïveté
	地下鉄 路線図 𠮷野家 pneumonoultramicroscopicsilicovolcanoconiosispneumonoultramicroscopic amp b`)

// document returns a text of about size bytes, and for HTML its source, whose visible text has the same lines.
func document(random *rand.Rand, size int) (text, source string) {
	common := strings.Fields(string(synthetic.New(random.Uint64N(3)).Text(size)))
	var plain, marked strings.Builder
	for _, word := range common {
		if random.IntN(600) == 0 {
			word = rareWords[random.IntN(len(rareWords))]
			word = []string{word, strings.ToUpper(word), norm.NFD.String(word)}[random.IntN(3)]
			for _, r := range word {
				forms := []string{"%c", "%c", "%c", "&#%d;", "&#x%X;", "&#%07d;", "<b>%c</b>", "%c<!-- quagga -->"}
				fmt.Fprintf(&marked, forms[random.IntN(len(forms))], r)
			}
		} else {
			marked.WriteString(html.EscapeString(word))
		}
		gap := []string{" ", " ", " ", " ", ", ", "\n", "\n  "}[random.IntN(7)]
		if random.IntN(250) == 0 {
			gap = "\f"
		}
		plain.WriteString(word + gap)
		if gap == " " {
			gap = []string{" ", " ", " ", "&nbsp;", "<td title='quagga'>", " <script>x86</script>"}[random.IntN(6)]
		}
		marked.WriteString(gap)
	}
	return plain.String(), marked.String()
}

func TestSearchFindsWhatAPlainScanDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	texts, tokens := archivetest.Files{}, map[string][]token{}
	add := func(name, source, text string) { texts[name], tokens[name] = source, tokenize(text) }
	for i := range 60 {
		text, source := document(random, 3000)
		add(fmt.Sprint(i, ".html"), source, text)
		add(fmt.Sprint(i, ".txt"), text, text)
	}
	book, _ := document(random, 560_000) // enough for several workers
	add("book.txt", book, book)
	add("twin.txt", texts["0.txt"], texts["0.txt"])
	line := strings.NewReplacer("\n", " ", "\f", " ").Replace(book[:140_000])
	add("line.txt", line, line)
	var words []string
	for _, token := range tokens["book.txt"] {
		words = append(words, token.text)
	}
	list := strings.Join(slices.Compact(slices.Sorted(slices.Values(words))), "\n") + "\n"
	echo := strings.Repeat("a quagga, Crème\n地下鉄\f", 20)

	queries := append(slices.Clone(rareWords), "CREME", "下鉄", "鉄 quagga", "element", "234", "absent", "quagga absent")
	for _, page := range strings.Split(book, "\f")[1:34] { // phrases that cross a page's end
		if start := strings.Index(book, page); random.IntN(2) == 0 {
			before, after := tokenize(book[start-40:start]), tokenize(page)
			queries = append(queries, before[len(before)-1].text+" "+after[0].text)
		}
	}
	for range 10 {
		at := random.IntN(len(words) - 3)
		queries = append(queries, strings.Join(words[at:at+1+random.IntN(3)], " "))
	}

	for _, c := range []struct {
		name   string
		texts  archivetest.Files
		tokens map[string][]token
		codec  builder.Codec
		record container.Type // shows that the builder chose that codec
	}{
		{"phrase", texts, tokens, builder.Phrase, container.TypePhraseWords},
		{"classic", texts, tokens, builder.Classic, container.TypeMainDictionary},
		{"list", archivetest.Files{"list": list}, map[string][]token{"list": tokenize(list)}, builder.Phrase, container.TypeListModel},
		{"verbatim", archivetest.Files{"a": echo}, map[string][]token{"a": tokenize(echo)}, builder.Phrase, container.TypeZstd},
	} {
		t.Run(c.name, func(t *testing.T) {
			a := archivetest.Open(t, archivetest.Pack(t, c.texts.FS(), builder.Options{Codec: c.codec, Level: builder.Fast}))
			var tally container.Tally
			if err := (*archive.Archive)(a).Container().CheckRecords(&tally); err != nil || tally[c.record].Records == 0 {
				t.Fatalf("no record of type %d: %v", c.record, err)
			}
			total := 0
			for _, query := range queries {
				got, want := places(hits(t, a, query)), plainScan(c.tokens, query)
				total += len(want)
				if !slices.Equal(got, want) {
					t.Errorf("%q: got %d lines, want %d\n%.12q\n%.12q", query, len(got), len(want), got, want)
				}
			}
			if total == 0 {
				t.Error("no query matched")
			}
		})
	}
}

func TestSearchGoesOnPastDamage(t *testing.T) {
	source := synthetic.New(1)
	pages := make([]string, 40)
	for i := range pages {
		pages[i] = string(source.Text(4000)) + " quagga\n\f"
	}
	packed := archivetest.Pack(t, archivetest.Files{"book.txt": strings.Join(pages, "")}.FS(), builder.Options{Codec: builder.Classic})
	packed[len(packed)-100] ^= 1 // in the last page
	found, damaged := 0, 0
	for _, err := range archivetest.Open(t, packed).Search(t.Context(), "quagga") {
		if err == nil {
			found++
			continue
		}
		damaged++
		if !errors.Is(err, format.ErrDamaged) || !strings.HasPrefix(err.Error(), "book.txt: ") {
			t.Error(err)
		}
	}
	if found != 39 || damaged != 1 {
		t.Errorf("%d hits and %d errors", found, damaged)
	}
}

func TestSearchMayBeLeftOrCancelled(t *testing.T) {
	text := strings.Repeat("one quagga\n", 400_000)
	a := archivetest.Open(t, archivetest.Pack(t, archivetest.Files{"a.txt": text}.FS(), builder.Options{Codec: builder.Classic}))
	for hit, err := range a.Search(t.Context(), "quagga") {
		if page, _ := a.ReadPage(hit.Name, hit.Page); err != nil || !strings.HasPrefix(string(page), hit.Text) {
			t.Errorf("%+v, %v", hit, err)
		}
		break
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last error
	for _, last = range a.Search(ctx, "quagga") {
		cancel()
	}
	if !errors.Is(last, context.Canceled) {
		t.Errorf("ended with %v", last)
	}
}

func TestSearchCases(t *testing.T) {
	a := archivetest.Open(t, archivetest.Pack(t, archivetest.Files{
		"ja.txt": "京都市営地下鉄の路線図\n", "nfc.txt": "la Cr\u00e8me\n", "nfd.txt": "\nla Cre\u0300me\n",
		"page.HTM": "<p title=creme>\n<b>Cr</b>&egrave;me &lt;3", "noise.bin": "creme\x00\x01\x02\x03\x04\x05\x06\x00",
	}.FS(), builder.Options{}))
	creme := []format.Hit{
		{Name: "nfc.txt", Page: 1, Line: 1, Text: "la Cr\u00e8me", Start: 3, End: 9},
		{Name: "nfd.txt", Page: 1, Line: 2, Text: "la Cre\u0300me", Start: 3, End: 10},
		{Name: "page.HTM", Page: 1, Line: 2, Text: "Crème <3", End: 6},
	}
	for query, want := range map[string][]format.Hit{
		"地下鉄":   {{Name: "ja.txt", Page: 1, Line: 1, Text: "京都市営地下鉄の路線図", Start: 12, End: 21}},
		"鉄の路":   {{Name: "ja.txt", Page: 1, Line: 1, Text: "京都市営地下鉄の路線図", Start: 18, End: 27}},
		"creme": creme, "CRÈME": creme, "crem": nil,
	} {
		if got := hits(t, a, query); !slices.Equal(got, want) {
			t.Errorf("%q: got %+v, want %+v", query, got, want)
		}
	}
}
