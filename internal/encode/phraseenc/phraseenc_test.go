package phraseenc

import (
	"bytes"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/phrase"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

var levels = []codec.Level{codec.Fast, codec.Default, codec.Best}

func cut(text []byte, size int) [][]byte { return slices.Collect(slices.Chunk(text, size)) }

func pagesOf(texts ...string) (pages [][]byte) {
	for _, text := range texts {
		pages = append(pages, []byte(text))
	}
	return pages
}

func sizeOf(records ...[][]byte) (size int) {
	for _, record := range slices.Concat(records...) {
		size += len(record)
	}
	return size
}

// expect decodes the pages, last first since none may depend on another, and returns the decoder.
func expect(t *testing.T, dictionary, payloads, pages [][]byte) *phrase.Decoder {
	t.Helper()
	d := new(phrase.Decoder)
	if err := d.Load(dictionary); err != nil {
		t.Fatal(err)
	}
	if len(payloads) != len(pages) {
		t.Fatalf("%d payloads for %d pages", len(payloads), len(pages))
	}
	var text []byte
	for i, page := range slices.Backward(pages) {
		var err error
		if text, err = d.AppendPage(text[:0], payloads[i], len(page)); err != nil || !bytes.Equal(text, page) {
			t.Fatalf("page %d: error %v\n got %.200q\nwant %.200q", i, err, text, page)
		}
	}
	return d
}

// roundTrip returns the size of the pages once coded.
func roundTrip(t *testing.T, pages [][]byte, level codec.Level) int {
	t.Helper()
	dictionary, payloads := Encode(pages, level)
	expect(t, dictionary, payloads, pages)
	return sizeOf(dictionary, payloads)
}

func wordsOf(t *testing.T, d *phrase.Decoder) (words []string) {
	t.Helper()
	if err := d.Mark(func(word []byte) uint64 { words = append(words, string(word)); return 0 }); err != nil {
		t.Fatal(err)
	}
	return words
}

func TestOddPages(t *testing.T) {
	var everyByte, growing []byte
	for b := range 256 {
		everyByte = append(everyByte, byte(b))
	}
	// Each line is the one before and a word more, which would nest phrases past the limit.
	for n := range 4 * phrase.MaxDepth {
		for i := range n {
			growing = fmt.Appendf(growing, "%d ", i)
		}
		growing = append(growing, '\n')
	}
	full := func(unit string) string { return strings.Repeat(unit, codec.MaxPage)[:codec.MaxPage] }
	for name, pages := range map[string][][]byte{
		"no pages":     nil,
		"empty pages":  pagesOf("", ""),
		"one byte":     pagesOf("a"),
		"spaces":       pagesOf(" a", "a ", "a b", "a  b", " ", "a \nb", "1 2", "é é", "a é 1 ."),
		"empty word":   pagesOf("camelCase a1 1a 12345 aÉb", full("aB")),
		"backquotes":   pagesOf("`a` `` a`b &`; `"),
		"broken UTF-8": pagesOf("a\xc3", "\xc3 \xc3", "\xe3\x81", "\x80\x80a", "\xe1\x80 \xf0\x9f"),
		"every byte":   {everyByte},
		"one letter":   pagesOf(full("a"), full("a")),
		"one mark":     pagesOf(full("."), full("."), full("\x00")),
		"long words":   pagesOf(full(strings.Repeat("x", phrase.MaxWord) + " ")),
		"deep nesting": bytes.SplitAfter(growing, []byte("\n")),
	} {
		t.Run(name, func(t *testing.T) {
			for _, level := range levels[:2] {
				roundTrip(t, pages, level)
			}
		})
	}
}

func TestAnyBytes(t *testing.T) {
	for seed := range uint64(24) {
		source := synthetic.New(seed)
		data := source.Mixed(1 + source.IntN(40<<10))
		roundTrip(t, cut(data, 1+len(data)>>source.IntN(7)), levels[seed%3])
	}
}

// wrapped returns paragraphs with the margins, indents and slips that put line breaks back the hard way.
func wrapped(source *synthetic.Source) (text []byte) {
	indents := []string{"", "", "  ", "\t", "\t\t", "# ", " * ", "// ", "> > ", " \t", strings.Repeat(" ", 99)}
	words := strings.Fields("a of the and, word. (longer) <b> </b> é 語 12 " + strings.Repeat("w", 50))
	width := 30 + source.IntN(120)
	for range 20 {
		indent, column := indents[source.IntN(len(indents))], 0
		for range source.IntN(150) {
			word, gap := words[source.IntN(len(words))], " "
			if source.IntN(40) == 0 {
				indent, gap = indents[source.IntN(len(indents))], "  "
			}
			if column+len(word) > width && source.IntN(8) > 0 || source.IntN(60) == 0 {
				gap, column = "\n"+indent, 0
			}
			text, column = append(text, gap+word...), column+len(gap+word)
		}
		text = append(text, "\n\n"[source.IntN(3):]...)
	}
	return text
}

func TestWrappedLines(t *testing.T) {
	source := synthetic.New(1)
	var pages [][]byte
	unwrapped := 0
	for range 150 {
		page := wrapped(source)
		if _, w := new(unwrapper).unwrap(page); len(w.choices) > 0 {
			unwrapped++
		}
		pages = append(pages, page)
	}
	if unwrapped < len(pages)/2 {
		t.Errorf("only %d of %d pages were unwrapped", unwrapped, len(pages))
	}
	roundTrip(t, pages, codec.Fast)
}

func TestWordsPastTheLimitAreCutShorter(t *testing.T) {
	const varied = 6
	var text []byte
	for n := range phrase.MaxSpelling/phrase.MaxWord + 1 {
		for i := range varied {
			text = append(text, 'a'+byte(n>>(3*i)&7))
		}
		text = append(text, strings.Repeat("x", phrase.MaxWord-varied)...)
	}
	roundTrip(t, cut(text, codec.MaxPage), codec.Fast)
}

func TestLevelsPay(t *testing.T) {
	text := synthetic.New(2).Text(400 << 10)
	var sizes []int
	for _, level := range levels {
		sizes = append(sizes, roundTrip(t, cut(text, 16<<10), level))
	}
	if sizes[0] > len(text)/3 || sizes[1] > sizes[0] || sizes[2] > sizes[1]+sizes[1]/100 {
		t.Errorf("fast, default and best made %v of %d bytes", sizes, len(text))
	}
}

func TestRepeatsAreCheap(t *testing.T) {
	text := synthetic.New(3).Text(20 << 10)
	once := roundTrip(t, [][]byte{text}, codec.Default)
	for name, pages := range map[string][][]byte{
		"within a page": {bytes.Repeat(text, 6)},
		"across pages":  slices.Repeat([][]byte{text}, 6),
	} {
		if size := roundTrip(t, pages, codec.Default); size > once*5/4 {
			t.Errorf("six times %s takes %d bytes, and once %d", name, size, once)
		}
	}
}

func TestSameOnAnyCores(t *testing.T) {
	pages := cut(synthetic.New(4).Text(500<<10), 8<<10)
	encodeOn := func(cores int, level codec.Level) [][]byte {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		dictionary, payloads := Encode(pages, level)
		return append(dictionary, payloads...)
	}
	for _, level := range levels[:2] {
		if !reflect.DeepEqual(encodeOn(1, level), encodeOn(7, level)) {
			t.Errorf("level %d: one core and seven differ", level)
		}
	}
}

func TestPrune(t *testing.T) {
	source := synthetic.New(5)
	pages := cut(source.Text(200<<10), 4<<10)
	dictionary, payloads := Encode(pages, codec.Default)
	// A pruned dictionary is pruned again, down to no pages at all.
	for len(pages) > 0 {
		var keptPages, keptPayloads [][]byte
		for _, i := range source.Perm(len(pages))[:len(pages)/3] {
			keptPages, keptPayloads = append(keptPages, pages[i]), append(keptPayloads, payloads[i])
		}
		pruned, err := Prune(dictionary, keptPayloads)
		if err != nil {
			t.Fatal(err)
		}
		if sizeOf(pruned) >= sizeOf(dictionary) {
			t.Errorf("%d pages: pruning made %d bytes of %d", len(keptPages), sizeOf(pruned), sizeOf(dictionary))
		}
		fresh, _ := Encode(keptPages, codec.Fast)
		got, want := wordsOf(t, expect(t, pruned, keptPayloads, keptPages)), wordsOf(t, expect(t, fresh, nil, nil))
		if !slices.Equal(got, want) {
			t.Fatalf("%d pages have %d words, but their dictionary has %d", len(keptPages), len(want), len(got))
		}
		dictionary, pages, payloads = pruned, keptPages, keptPayloads
	}
}

func TestPruneDropsPhrases(t *testing.T) {
	const secret = "meet me at the old mill"
	pages := pagesOf("mill old the at me meet")
	for i := range 30 {
		pages = append(pages, fmt.Appendf(nil, "%d: %s!", i, secret))
	}
	dictionary, payloads := Encode(pages, codec.Default)
	phrases := func(d *phrase.Decoder) int { return d.Layout().Count - len(d.Layout().Words) }
	if phrases(expect(t, dictionary, payloads, pages)) == 0 {
		t.Fatal("no phrase was learned")
	}
	pruned, err := Prune(dictionary, payloads[:1])
	if err != nil {
		t.Fatal(err)
	}
	d := expect(t, pruned, payloads[:1], pages[:1])
	if phrases(d) != 0 {
		t.Errorf("%d phrases remain", phrases(d))
	}
	if text, err := d.AppendPage(nil, payloads[1], len(pages[1])); err == nil {
		t.Errorf("a page that was left out reads %q", text)
	}
}
