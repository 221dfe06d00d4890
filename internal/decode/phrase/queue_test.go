package phrase_test

import (
	"bytes"
	"sync"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/phrase"
	"github.com/sheaf/sheaf/internal/encode/phraseenc"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// unevenSample has pages of many sizes, so that lanes end at different times.
func unevenSample(seed uint64) (s sample) {
	source := synthetic.New(seed)
	for range 40 {
		s.pages = append(s.pages, source.Text(source.IntN(1<<source.IntN(14))))
	}
	s.dictionary, s.payloads = phraseenc.Encode(s.pages, codec.Default)
	return s
}

func TestExpectedPagesDecodeInAnyOrder(t *testing.T) {
	s, source := unevenSample(11), synthetic.New(12)
	var d phrase.Decoder
	for count := range 12 {
		s.load(t, &d)
		for range 3 {
			for _, i := range source.Perm(len(s.pages))[:count] {
				d.Expect(s.payloads[i], len(s.pages[i]))
			}
			for _, i := range source.Perm(len(s.pages))[:20] {
				s.expectPage(t, &d, i, nil)
			}
		}
	}
}

func TestDamagedPageSparesThoseReadBesideIt(t *testing.T) {
	s, source := unevenSample(13), synthetic.New(14)
	var together, alone phrase.Decoder
	s.load(t, &together)
	s.load(t, &alone)
	refused := 0
	for bad := range s.pages {
		damaged, size := source.Damage(append(s.payloads[bad], 0)), len(s.pages[bad])
		together.Expect(damaged, size)
		for i := range 6 {
			together.Expect(s.payloads[i], len(s.pages[i]))
		}
		got, err := together.AppendPage(nil, damaged, size)
		want, wantErr := alone.AppendPage(nil, damaged, size)
		if (err == nil) != (wantErr == nil) || !bytes.Equal(got, want) {
			t.Fatalf("page %d: error %v, and alone %v", bad, err, wantErr)
		}
		if err != nil {
			refused++
		}
		for i := range 6 {
			s.expectPage(t, &together, i, nil)
		}
	}
	if refused == 0 {
		t.Error("no damage was noticed")
	}
}

func TestExpectKeepsItsOwnCopy(t *testing.T) {
	s := unevenSample(15)
	var d phrase.Decoder
	s.load(t, &d)
	var buffer []byte
	for i := range s.pages {
		buffer = append(buffer[:0], s.payloads[i]...)
		d.Expect(buffer, len(s.pages[i]))
	}
	for i := range s.pages {
		s.expectPage(t, &d, i, nil)
	}
}

func TestSharedDecodersReadAtTheSameTime(t *testing.T) {
	s := unevenSample(16)
	var owner phrase.Decoder
	if owner.Share() != nil {
		t.Error("a decoder with no dictionary shares one")
	}
	s.load(t, &owner)
	s.expectPage(t, &owner, 0, nil)
	var group sync.WaitGroup
	for range 3 {
		d := owner.Share()
		group.Go(func() {
			if err := d.Mark(func([]byte) uint64 { return 1 }); err != nil {
				t.Error(err)
			}
			for i, page := range s.pages {
				if text, err := d.AppendPage(nil, s.payloads[i], len(page)); err != nil || !bytes.Equal(text, page) {
					t.Errorf("page %d: error %v", i, err)
				}
			}
		})
	}
	group.Wait()
}
