package listenc

import (
	"bytes"
	"compress/flate"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/list"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func lines(words []string) []byte { return []byte(strings.Join(words, "\n") + "\n") }

func paginate(words []string) (pages [][]byte) {
	for page := range slices.Chunk(words, 6000) {
		pages = append(pages, lines(page))
	}
	return pages
}

func mustDecode(t *testing.T, dictionary, payloads, pages [][]byte) {
	t.Helper()
	var d list.Decoder
	if err := d.Load(dictionary); err != nil {
		t.Fatal(err)
	}
	for i, page := range pages {
		got, err := d.AppendPage([]byte("kept"), payloads[i], len(page))
		if err != nil || string(got) != "kept"+string(page) {
			t.Fatalf("page %d came back as %.80q, %v; want %.80q", i, got, err, page)
		}
	}
}

func size(parts ...[][]byte) (n int) {
	for _, part := range slices.Concat(parts...) {
		n += len(part)
	}
	return n
}

// The sample in "Webster's Second on the Head of a Pin", in which a capital does not break a shared start.
func TestMorrisAndThompsonsExample(t *testing.T) {
	page := lines([]string{
		"abdicator", "abdomen", "abdominal", "Abdominales", "abdominalian", "abdominally",
		"abdominoanterior", "abdominocardiac", "abdominocentesis", "abdominocystic",
	})
	want := []string{"3omen", "5inal", "9es", "9ian", "9ly", "7oanterior", "8cardiac", "9entesis", "9ystic"}
	var got, capitalized []string
	var added []byte
	kept := 0
	forEachQuestion(page, func(question int, _ *[list.Clues]uint32, answer byte) {
		switch {
		case question == list.Branch && answer == 0:
			kept--
		case question == list.Letter && answer != list.End:
			added = append(added, answer)
		case question == list.Case:
			got = append(got, fmt.Sprint(kept, string(added)))
			if list.Capitals(answer) == list.Initial {
				capitalized = append(capitalized, got[len(got)-1])
			}
			kept, added = kept+len(added), nil
		}
	})
	if !slices.Equal(got[1:], want) || !slices.Equal(capitalized, []string{"9es"}) {
		t.Errorf("coded as %q, with capitals in %q", got[1:], capitalized)
	}
	dictionary, payloads := Encode([][]byte{page}, codec.Default)
	mustDecode(t, dictionary, payloads, [][]byte{page})
}

func TestAnyBytesComeBack(t *testing.T) {
	source := synthetic.New(1)
	for name, page := range map[string][]byte{
		"no last line end": []byte("ab\nabc"),
		"empty lines":      []byte("\n\n\na\n\n"),
		"repeats":          []byte("same\nsame\nSame\nSAME\nsam\n"),
		"capitals":         []byte("ABC's\nABc\nMcIlroy\nÉcole\nΣΟΦΟΣ\nМосква\nŁódź\nİ\n×\nÞÿ\n"),
		"mixed line ends":  []byte("a\r\nab\nabc\r"),
		"one long line":    bytes.Repeat([]byte("x"), codec.MaxPage),
		"cut characters":   []byte("\xc3\n\xc3\x89\n\xc3\xa9\xc3\n\xd0\n"),
		"noise":            source.Noise(30_000),
		"prose":            source.Text(30_000),
	} {
		t.Run(name, func(t *testing.T) {
			pages := [][]byte{page}
			dictionary, payloads := Encode(pages, codec.Fast)
			mustDecode(t, dictionary, payloads, pages)

			// A dictionary that has seen none of it must do as well.
			dictionary, _ = Encode([][]byte{[]byte("q\n")}, codec.Fast)
			e, err := NewEncoder(dictionary[0])
			if err != nil {
				t.Fatal(err)
			}
			mustDecode(t, dictionary, [][]byte{e.EncodePage(page)}, pages)
		})
	}
}

// orders returns one list in each order that is usual.
func orders(count int) map[string][]string {
	source := synthetic.New(2)
	folded := source.Words(count)
	reversed, strays := slices.Clone(folded), slices.Clone(folded)
	slices.Reverse(reversed)
	for range count / 200 {
		i, j := source.IntN(count), source.IntN(count)
		strays[i], strays[j] = strays[j], strays[i]
	}
	// A locale sorts an accented letter with its plain one, and passes over punctuation.
	locale := slices.Clone(folded)
	for i, word := range locale {
		switch source.IntN(8) {
		case 0:
			locale[i] = strings.Replace(word, "e", "é", 1)
		case 1:
			locale[i] = word[:len(word)-1] + "'" + word[len(word)-1:]
		}
	}
	return map[string][]string{
		"folded": folded, "bytes": slices.Sorted(slices.Values(folded)), "reversed": reversed, "strays": strays, "locale": locale,
	}
}

func TestEveryUsualOrderIsNoticedAndBeatsDeflate(t *testing.T) {
	for name, words := range orders(12_000) {
		pages := paginate(words)
		if !IsList(pages) {
			t.Errorf("%s: not noticed", name)
		}
		dictionary, payloads := Encode(pages, codec.Default)
		mustDecode(t, dictionary, payloads, pages)
		var deflated bytes.Buffer
		w, _ := flate.NewWriter(&deflated, flate.BestCompression)
		if _, err := w.Write(lines(words)); err != nil || w.Close() != nil {
			t.Fatal(err)
		}
		if got := size(dictionary, payloads); got > deflated.Len()*6/10 {
			t.Errorf("%s: %d bytes, and deflate takes %d", name, got, deflated.Len())
		}
	}
}

// Half of these lines differ from the one above only in punctuation, on which orders disagree.
func TestPossessivesAndGroupedFormsAreNoticed(t *testing.T) {
	var possessives, grouped []string
	for _, word := range synthetic.New(6).Words(1000) {
		possessives = append(possessives, word, word+"'s")
		grouped = append(grouped, word+"ar", word+"ou", word+"amos", word+"ei", word+"ado")
	}
	if !IsSorted(paginate(possessives)) || !IsList(paginate(grouped)) || IsSorted(paginate(grouped)) {
		t.Error("possessives should be sorted, and grouped forms a list that is not")
	}
}

func TestOtherTextIsNoList(t *testing.T) {
	source := synthetic.New(3)
	shuffled := source.Words(3000)
	source.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	var log []byte
	for i := range 1000 {
		log = fmt.Appendf(log, "2024-05-01 10:%02d:%02d GET /index.html 200 from the cache\n", i/60, i%60)
	}
	for name, page := range map[string][]byte{
		"prose": source.Text(60_000), "shuffled": lines(shuffled), "log": log,
		"short": lines(source.Words(20)), "one line repeated": bytes.Repeat([]byte("yes\n"), 1000),
	} {
		if IsList([][]byte{page}) {
			t.Errorf("%s is taken for a list", name)
		}
	}
}

func TestTableWithARisingColumnIsNoList(t *testing.T) {
	for _, row := range []string{"%d,%s,EUR", "%06d\t%s", "id%05d;%s", "%d %s", "| %d | %s |", `"2024-%04d","%s"`} {
		var table []string
		for i, word := range synthetic.New(3).Words(1000) {
			table = append(table, fmt.Sprintf(row, i, word))
		}
		if pages := paginate(table); IsList(pages) || IsSorted(pages) {
			t.Errorf("rows such as %q are taken for a list", table[0])
		}
	}
}

func TestSummariesMissNothingAndRuleOutMostBlocks(t *testing.T) {
	for name, words := range orders(24_000) {
		var blocks []list.Block
		for part := range slices.Chunk(words, 1000) {
			block := list.Block{Summary: summarize(lines(part))}
			blocks = append(blocks, block)
			for _, word := range part {
				for key := []byte(strings.ToLower(word)); len(key) > 0; key = key[:len(key)-1] {
					if !block.MayHold(key) {
						t.Fatalf("%s: the summary of %q rules out %q", name, word, key)
					}
				}
			}
		}
		looks, opened := 0, 0
		for i := 0; i < len(words); i += 97 {
			looks++
			for _, block := range blocks {
				if block.MayHold([]byte(strings.ToLower(words[i]))) {
					opened++
				}
			}
		}
		if opened > 4*looks {
			t.Errorf("%s: %d look-ups open %d blocks of %d", name, looks, opened, len(blocks))
		}
	}
}

func TestPruneKeepsWhatThePagesUse(t *testing.T) {
	pages := paginate(synthetic.New(4).Words(12_500))
	dictionary, payloads := Encode(pages, codec.Default)
	pruned, err := Prune(dictionary, payloads[2:])
	if err != nil {
		t.Fatal(err)
	}
	mustDecode(t, pruned, payloads[2:], pages[2:])
	if size(pruned) >= size(dictionary) {
		t.Errorf("pruned from %d bytes to %d", size(dictionary), size(pruned))
	}
	if _, err := Prune(dictionary, [][]byte{{0xff}}); err == nil {
		t.Error("a broken payload was pruned for")
	}
}

func TestBlocksCanBeJoinedAnew(t *testing.T) {
	pages := paginate(synthetic.New(5).Words(6000))
	dictionary, payloads := Encode(pages, codec.Fast)
	var joined []byte
	blocks := 0
	for c := (wire.Cursor{Rest: payloads[0]}); len(c.Rest) > 0; blocks++ {
		joined = AppendBlock(joined, list.ReadBlock(&c))
	}
	if blocks < 2 {
		t.Errorf("a page of %d bytes has %d blocks", len(pages[0]), blocks)
	}
	mustDecode(t, dictionary, [][]byte{joined}, pages)
}
