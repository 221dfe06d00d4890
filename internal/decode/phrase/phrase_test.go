package phrase_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/phrase"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/encode/phraseenc"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

var _ codec.Text = new(phrase.Decoder)

type sample struct{ pages, dictionary, payloads [][]byte }

func newSample(seed uint64, size, pageSize int) sample {
	s := sample{pages: slices.Collect(slices.Chunk(synthetic.New(seed).Text(size), pageSize))}
	s.dictionary, s.payloads = phraseenc.Encode(s.pages, codec.Default)
	return s
}

func (s sample) load(t testing.TB, d *phrase.Decoder) {
	t.Helper()
	if err := d.Load(s.dictionary); err != nil {
		t.Fatal(err)
	}
}

func (s sample) expectPage(t testing.TB, d *phrase.Decoder, i int, buffer []byte) {
	if text, err := d.AppendPage(buffer[:0], s.payloads[i], len(s.pages[i])); err != nil || !bytes.Equal(text, s.pages[i]) {
		t.Fatalf("page %d: error %v\n got %.200q\nwant %.200q", i, err, text, s.pages[i])
	}
}

func unhex(t *testing.T, records ...string) (decoded [][]byte) {
	t.Helper()
	for _, record := range records {
		b, err := hex.DecodeString(record)
		if err != nil {
			t.Fatal(err)
		}
		decoded = append(decoded, b)
	}
	return decoded
}

// The example of docs/format-phrase.md, which pins the format whatever becomes of the encoder.
func TestDocumentedExample(t *testing.T) {
	const fold = "fold the big sheet in two"
	s := sample{
		dictionary: unhex(t,
			"0e2a1f5f86f67952e9c8ebe84d9682180c23715d27218e48c7f5d98a0d13b88e1612082eca23c33ae95dca7ab25737bd"+
				"1929c83b623cf4e967f9ee",
			"06472bd46263f45140322c81db45fa18355018bb22ec48969f97746de2b81cda6797953467e92039ea999fc313af915c"+
				"d31386db1e69dc1dd711f0410fff606eaa67fefd07f8a7b5841d259775ebb784b00a9820734c75ccf260673d044c147f"+
				"6c0f931f19c41c46a804"),
		payloads: unhex(t, "aaf1f001", "1706", "1bfd5409", "96bc"),
	}
	var d phrase.Decoder
	s.load(t, &d)
	for i, page := range []string{fold + ", and " + fold + " again", fold, "sew, then " + fold, "never " + fold} {
		s.pages = append(s.pages, []byte(page))
		s.expectPage(t, &d, i, nil)
	}
}

func TestAppends(t *testing.T) {
	s := newSample(1, 3000, 1000)
	var d phrase.Decoder
	s.load(t, &d)
	var text []byte
	for i, page := range s.pages {
		var err error
		if text, err = d.AppendPage(text, s.payloads[i], len(page)); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(text, slices.Concat(s.pages...)) {
		t.Errorf("got %q", text)
	}
}

func TestReuseAllocatesNothing(t *testing.T) {
	samples := []sample{newSample(2, 60<<10, 8<<10), newSample(3, 9<<10, 1<<10)}
	var d phrase.Decoder
	buffer := make([]byte, 16<<10)
	allocations := testing.AllocsPerRun(2, func() {
		for _, s := range samples {
			s.load(t, &d)
			for i := range s.pages {
				s.expectPage(t, &d, i, buffer)
			}
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestMorePhrasesThanTheCacheHolds(t *testing.T) {
	var s sample
	for letter := range byte(26) {
		page := bytes.Repeat(append(bytes.Repeat([]byte{'a' + letter}, phrase.MaxWord), ' '), 1000)
		s.pages = append(s.pages, page, page, page)
	}
	s.dictionary, s.payloads = phraseenc.Encode(s.pages, codec.Default)
	var d phrase.Decoder
	s.load(t, &d)
	for i := range 2 * len(s.pages) {
		s.expectPage(t, &d, i%len(s.pages), nil)
	}
}

func TestMarks(t *testing.T) {
	s := newSample(4, 100<<10, 2<<10)
	var d phrase.Decoder
	s.load(t, &d)
	if marks, err := d.PageMarks(s.payloads[0], len(s.pages[0])); marks != 1<<64-1 || err != nil {
		t.Errorf("before Mark: %x, error %v", marks, err)
	}
	var words []string
	marks := map[string]uint64{}
	err := d.Mark(func(word []byte) uint64 {
		if words = append(words, string(word)); len(words)%40 == 0 && len(word) > 1 {
			marks[string(word)] = 1 << (len(marks) % 64)
		}
		return marks[string(word)]
	})
	if err != nil || !slices.IsSorted(words) || len(marks) < 10 {
		t.Fatalf("%d words, sorted %t, error %v", len(words), slices.IsSorted(words), err)
	}
	for i, page := range s.pages {
		var want uint64
		for word := range bytes.FieldsFuncSeq(page, func(r rune) bool { return r < 'A' }) {
			want |= marks[string(word)]
		}
		if got, err := d.PageMarks(s.payloads[i], len(page)); got != want || err != nil {
			t.Fatalf("page %d: marks %x, want %x, error %v", i, got, want, err)
		}
		// The text of the page just marked takes a short cut, which a second reading or another page must not.
		s.expectPage(t, &d, i-i%2, nil)
		s.expectPage(t, &d, i, nil)
	}
}

func TestRefusals(t *testing.T) {
	s := newSample(5, 2000, 2000)
	list, book, payload, size := s.dictionary[0], s.dictionary[1], s.payloads[0], len(s.pages[0])
	withCount := func(body []byte, n int64) []byte {
		c := wire.Cursor{Rest: body}
		c.Uint()
		return append(wire.AppendUint(nil, n), c.Rest...)
	}
	for name, c := range map[string]struct {
		dictionary [][]byte
		size       int
		want       error
	}{
		"one record":      {[][]byte{list}, size, fault.Damaged},
		"empty records":   {[][]byte{{}, {}}, size, fault.Damaged},
		"short word list": {[][]byte{list[:len(list)-1], book}, size, fault.Damaged},
		"too many words":  {[][]byte{withCount(list, phrase.MaxSymbols+1), book}, size, fault.TooLarge},
		"too many parts":  {[][]byte{list, withCount(book, phrase.MaxParts+1)}, size, fault.TooLarge},
		"too few parts":   {[][]byte{list, withCount(book, 0)}, size, fault.Damaged},
		"page too short":  {s.dictionary, size + 1, fault.Damaged},
		"page too long":   {s.dictionary, size - 1, fault.Damaged},
		"page past limit": {s.dictionary, codec.MaxPage + 1, fault.Damaged},
		"negative size":   {s.dictionary, -1, fault.Damaged},
	} {
		var d phrase.Decoder
		s.load(t, &d)
		loadErr := d.Load(c.dictionary)
		_, err := d.AppendPage(nil, payload, c.size)
		if err == nil || !errors.Is(errors.Join(loadErr, err), c.want) {
			t.Errorf("%s: errors %v and %v", name, loadErr, err)
		}
	}
}

// exercise puts any input through everything that reads it.
func exercise(t *testing.T, d *phrase.Decoder, list, book, payload []byte, size int) {
	dictionary := [][]byte{list, book}
	if d.Load(dictionary) != nil {
		return
	}
	if decodesAllFirst := len(book)%2 == 0; decodesAllFirst {
		if shared := d.Share(); shared != nil {
			_, _ = shared.AppendPage(nil, payload, size)
		}
	}
	_ = d.Mark(func(word []byte) uint64 { return uint64(len(word)) })
	_, _ = d.PageMarks(payload, size)
	text, err := d.AppendPage(nil, payload, size)
	if err == nil && len(text) != size {
		t.Fatalf("%d bytes, want %d", len(text), size)
	}
	pruned, pruneErr := phraseenc.Prune(dictionary, [][]byte{payload})
	if err == nil && pruneErr == nil {
		s := sample{[][]byte{text}, pruned, [][]byte{payload}}
		s.load(t, d)
		s.expectPage(t, d, 0, nil)
	}
}

// seeds returns a whole dictionary and a pruned one.
func seeds(t testing.TB) []sample {
	whole := newSample(6, 12<<10, 2<<10)
	pruned := whole
	var err error
	if pruned.dictionary, err = phraseenc.Prune(whole.dictionary, whole.payloads[:1]); err != nil {
		t.Fatal(err)
	}
	return []sample{whole, pruned}
}

func TestDamage(t *testing.T) {
	source := synthetic.New(7)
	var d phrase.Decoder
	for _, s := range seeds(t) {
		for i := range 600 {
			in := [][]byte{s.dictionary[0], s.dictionary[1], s.payloads[0]}
			in[i%3] = source.Damage(in[i%3])
			exercise(t, &d, in[0], in[1], in[2], len(s.pages[0]))
		}
	}
}

func FuzzDecoder(f *testing.F) {
	for _, s := range append(seeds(f), newSample(8, 300, 300)) {
		f.Add(s.dictionary[0], s.dictionary[1], s.payloads[0], len(s.pages[0]))
	}
	var d phrase.Decoder
	f.Fuzz(func(t *testing.T, list, book, payload []byte, size int) { exercise(t, &d, list, book, payload, size) })
}

func TestTablesDealEverySlotOnce(t *testing.T) {
	source := synthetic.New(9)
	for count := 1; count <= 256; count++ {
		var values []uint32
		for _, value := range source.Perm(256)[:count] {
			values = append(values, uint32(1+source.IntN(1<<source.IntN(20)))<<8|uint32(value))
		}
		want := slices.Clone(values)
		table := make(phrase.Table, phrase.Columns(count))
		table.Build(values)
		var ranks [256][]uint64
		for slot := range uint64(phrase.TableSlots) {
			rank, value := table.Decode(slot)
			ranks[value] = append(ranks[value], rank)
		}
		dealt := 0
		for _, v := range want {
			own := slices.Sorted(slices.Values(ranks[uint8(v)]))
			if dealt += len(own); len(own) == 0 || len(slices.Compact(own)) != len(own) || own[len(own)-1] != uint64(len(own)-1) {
				t.Fatalf("%d values: %d has the ranks %v", count, uint8(v), ranks[uint8(v)])
			}
		}
		if dealt != phrase.TableSlots {
			t.Fatalf("%d values have %d slots", count, dealt)
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	const size = 4 << 20
	s := newSample(10, size, 64<<10)
	var d phrase.Decoder
	buffer := make([]byte, codec.MaxPage)
	b.SetBytes(size)
	for b.Loop() {
		s.load(b, &d)
		for i := range s.pages {
			s.expectPage(b, &d, i, buffer)
		}
	}
}
