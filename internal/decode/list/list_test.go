package list_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/list"
	"github.com/sheaf/sheaf/internal/encode/listenc"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func sample(words int) (dictionary, payload, page []byte) {
	page = []byte(strings.Join(synthetic.New(1).Words(words), "\n") + "\nÉCOLE\n")
	bodies, payloads := listenc.Encode([][]byte{page}, codec.Fast)
	return bodies[0], payloads[0], page
}

// decode fails the test unless the answer is an error of damage, or text of the declared size.
func decode(t *testing.T, dictionary, payload []byte, size int) error {
	t.Helper()
	var d list.Decoder
	loadErr := d.Load([][]byte{dictionary})
	text, err := d.AppendPage(nil, payload, size)
	if err == nil && (len(text) != size || loadErr != nil && size > 0) || err != nil && !errors.Is(err, fault.Damaged) {
		t.Fatalf("got %d bytes of %d, with errors %v and %v", len(text), size, loadErr, err)
	}
	return errors.Join(loadErr, err)
}

func TestCutInputIsRefused(t *testing.T) {
	dictionary, payload, page := sample(400)
	for n := range dictionary {
		if decode(t, dictionary[:n], payload, len(page)) == nil {
			t.Fatalf("a dictionary cut to %d bytes of %d was taken", n, len(dictionary))
		}
	}
	for n := range payload {
		if decode(t, dictionary, payload[:n], len(page)) == nil {
			t.Fatalf("a payload cut to %d bytes of %d was taken", n, len(payload))
		}
	}
	for _, size := range []int{-1, 0, len(page) - 1, len(page) + 1, codec.MaxPage + 1} {
		if decode(t, dictionary, payload, size) == nil {
			t.Errorf("a size of %d for %d was taken", size, len(page))
		}
	}
}

func TestDamageNeverPanics(t *testing.T) {
	dictionary, payload, page := sample(400)
	source := synthetic.New(2)
	for range 500 {
		_ = decode(t, source.Damage(dictionary), payload, len(page))
		_ = decode(t, dictionary, source.Damage(payload), len(page))
	}
}

func TestDecodingAllocatesNothing(t *testing.T) {
	dictionary, payload, page := sample(2000)
	var d list.Decoder
	var text []byte
	bodies := [][]byte{dictionary}
	allocations := testing.AllocsPerRun(3, func() {
		_ = d.Load(bodies)
		text, _ = d.AppendPage(text[:0], payload, len(page))
	})
	if allocations > 0 || string(text) != string(page) {
		t.Errorf("%v allocations for %d bytes of %d", allocations, len(text), len(page))
	}
}

func FuzzDecoder(f *testing.F) {
	for _, words := range []int{1, 300} {
		dictionary, payload, page := sample(words)
		f.Add(dictionary, payload, len(page))
	}
	f.Fuzz(func(t *testing.T, dictionary, payload []byte, size int) { _ = decode(t, dictionary, payload, size) })
}

func BenchmarkDecode(b *testing.B) {
	dictionary, payload, page := sample(7000)
	var d list.Decoder
	if err := d.Load([][]byte{dictionary}); err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(len(page)))
	for text := []byte(nil); b.Loop(); {
		text, _ = d.AppendPage(text[:0], payload, len(page))
	}
}
