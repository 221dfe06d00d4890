package classicenc

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/classic"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func checkPages(t *testing.T, dictionary, payloads, pages [][]byte) *classic.Decoder {
	t.Helper()
	d := new(classic.Decoder)
	if err := d.Load(dictionary); err != nil {
		t.Fatal(err)
	}
	for i, payload := range payloads {
		if got, err := d.AppendPage(nil, payload, len(pages[i])); err != nil || !bytes.Equal(got, pages[i]) {
			t.Fatalf("page %d is %.40q, want %.40q: %v", i, got, pages[i], err)
		}
	}
	return d
}

// roundTrip codes all the pages, and returns how many dictionaries and bytes that took.
func roundTrip(t *testing.T, pages ...[]byte) (dictionaries, size int) {
	t.Helper()
	for ; len(pages) > 0; dictionaries++ {
		dictionary, payloads := Encode(pages)
		if len(payloads) == 0 {
			t.Fatal("no page was coded")
		}
		checkPages(t, dictionary, payloads, pages)
		size += len(slices.Concat(dictionary...)) + len(slices.Concat(payloads...))
		pages = pages[len(payloads):]
	}
	return dictionaries, size
}

func TestAnyBytes(t *testing.T) {
	source := synthetic.New(1)
	roundTrip(t, nil)
	roundTrip(t, bytes.Repeat([]byte("x"), codec.MaxPage), nil, bytes.Repeat([]byte(" "), codec.MaxPage), source.Noise(codec.MaxPage))
	for range 30 {
		roundTrip(t, source.Mixed(source.IntN(3000)), source.Text(source.IntN(3000)), source.Mixed(source.IntN(30)))
	}
}

func FuzzEncode(f *testing.F) {
	f.Add([]byte(" abated abatement.  ed ed.\x00"), []byte("abated"))
	f.Fuzz(func(t *testing.T, a, b []byte) {
		roundTrip(t, a[:min(len(a), codec.MaxPage)], b[:min(len(b), codec.MaxPage)])
	})
}

func TestProseHalves(t *testing.T) {
	text := synthetic.New(2).Text(1 << 20)
	if _, size := roundTrip(t, slices.Collect(slices.Chunk(text, 64<<10))...); size > len(text)/2 {
		t.Errorf("%d bytes became %d", len(text), size)
	}
}

func TestMoreWordsThanOneDictionaryHolds(t *testing.T) {
	pages := make([][]byte, 7)
	for i := range 70_000 {
		pages[i/10_000] = fmt.Appendf(pages[i/10_000], "%d ", i)
	}
	if dictionaries, _ := roundTrip(t, pages...); dictionaries < 2 {
		t.Error("one dictionary held 70,000 words")
	}
}

func TestDictionaryStopsShortOfLosingItsCommonWords(t *testing.T) {
	filler := bytes.Repeat([]byte("a "), 30_000)
	pages := [][]byte{append(distinctWords(0, 20_000), filler...), append(distinctWords(20_000, 20_000), filler...)}
	if _, payloads := Encode(pages); len(payloads) != 1 {
		t.Errorf("%d pages share a dictionary with no common words", len(payloads))
	}
}

func TestPruneLeavesNoTrace(t *testing.T) {
	source := synthetic.New(3)
	kept := [][]byte{source.Text(9000), source.Text(200)}
	// Two secrets that sort and count alike must give the very same result.
	prune := func(secret string) (pruned, payloads [][]byte) {
		var page []byte
		for i := range 300 {
			page = fmt.Appendf(page, "m~%d%s m~%s ", i, secret, secret)
		}
		dictionary, payloads := Encode(append(slices.Clone(kept), page))
		pruned, err := Prune(dictionary, payloads[:2])
		if err != nil {
			t.Fatal(err)
		}
		if _, err := Prune(pruned, payloads); err == nil {
			t.Error("the page that was left out still decodes")
		}
		return pruned, payloads[:2]
	}
	pruned, payloads := prune("quagga")
	if other, _ := prune("zebu"); !reflect.DeepEqual(pruned, other) {
		t.Error("the dictionary depends on the words that were left out")
	}
	checkPages(t, pruned, payloads, kept)

	for first := 1; first <= len(kept); first++ {
		var err error
		if pruned, err = Prune(pruned, payloads[first:]); err != nil {
			t.Fatal(err)
		}
		left := 0
		err = checkPages(t, pruned, payloads[first:], kept[first:]).Mark(func([]byte) uint64 { left++; return 0 })
		if want := len(split(kept[first:]).words); err != nil || left != want {
			t.Errorf("pruned again, it has %d words, want %d: %v", left, want, err)
		}
	}
}
