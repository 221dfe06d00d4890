package spelling

import (
	"errors"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// The illustration in the paper's Appendix C, where k is 4 and x is 3.
func TestMcIlroysInfiniteHuffmanCode(t *testing.T) {
	code := newGolomb(5)
	for n, want := range []string{
		"000", "001", "010", "0110", "0111", "1000", "1001", "1010", "10110", "10111", "11000", "11001", "11010", "110110",
	} {
		var w bitWriter
		code.write(&w, uint64(n))
		if got := fmt.Sprintf("%08b", w.out[0])[:w.used]; got != want {
			t.Errorf("%d is %s, want %s", n, got, want)
		}
	}
}

func TestGolombRoundTrip(t *testing.T) {
	for _, m := range []uint64{1, 2, 3, 5, 8, 100} {
		code := newGolomb(m)
		var w bitWriter
		for n := range uint64(300) {
			code.write(&w, n)
		}
		r := bitReader{in: w.out}
		for n := range uint64(300) {
			if got := code.read(&r); got != n {
				t.Fatalf("with m = %d, %d came back as %d", m, n, got)
			}
		}
	}
}

// randomWords returns words of 5 to 12 letters. Those of different lasts never meet.
func randomWords(source *synthetic.Source, count int, last string) Plain {
	words := make(Plain)
	for len(words) < count {
		word := make([]byte, 4+source.IntN(8))
		for i := range word {
			word[i] = byte('a' + source.IntN(26))
		}
		words.Add(string(word) + last)
	}
	return words
}

func countIn(set Set, words Plain) (n int) {
	for word := range words {
		if set.Has(word) {
			n++
		}
	}
	return n
}

// The paper's own case: 30,000 words, at 14 bits each, with an error rate of 1 in 4,096.
func TestThirtyThousandWords(t *testing.T) {
	source := synthetic.New(1)
	words, others := randomWords(source, 30_000, "k"), randomWords(source, 400_000, "v")
	file, _, err := Compile(Union{words})
	if err != nil {
		t.Fatal(err)
	}
	if bits := 8 * float64(len(file)) / 30_000; bits > 14 {
		t.Errorf("%.3f bits a word", bits)
	}
	hashed, err := ParseHashed(file)
	if err != nil {
		t.Fatal(err)
	}
	if n := countIn(hashed, words); n != len(words) {
		t.Errorf("the hashed list has only %d of its words", n)
	}
	if n := countIn(hashed, others); n > len(others)/4096 {
		t.Errorf("the hashed list has %d of %d others", n, len(others))
	}
	bloom := NewBloom(words)
	if n := countIn(bloom, words); n != len(words) || bloom.Size() != 60_000 {
		t.Errorf("the Bloom filter has %d of its words, in %d bytes", n, bloom.Size())
	}
	if n := countIn(bloom, others); n > len(others)/1800 {
		t.Errorf("the Bloom filter has %d of %d others", n, len(others))
	}
}

func TestCullKeepsOnlyStems(t *testing.T) {
	words := listOf("Pete Peter Peters well Wells kind unkind kindly Unkindness special speciality go went")
	stems := Cull(words)
	if got, want := slices.Sorted(maps.Keys(stems)), []string{"Pete", "go", "kind", "special", "speciality", "well", "went"}; !slices.Equal(got, want) {
		t.Errorf("kept %q, want %q", got, want)
	}
	for word := range words {
		if !Accepts(stems, word) {
			t.Errorf("%s is lost", word)
		}
	}
}

func TestAnyDamageIsRefused(t *testing.T) {
	file := NewHashed(randomWords(synthetic.New(2), 40, "")).Bytes()
	for i := range file {
		changed := slices.Clone(file)
		changed[i] ^= 0x10
		for _, damaged := range [][]byte{changed, file[:i]} {
			if _, err := ParseHashed(damaged); !errors.Is(err, errHashedDamaged) {
				t.Fatalf("at byte %d: %v", i, err)
			}
		}
	}
	if _, err := ParseHashed(sealed([]byte{hashedVersion + 1})); !errors.Is(err, errHashedVersion) {
		t.Errorf("a later version: %v", err)
	}
	if _, err := ParseHashed(sealed(wire.AppendUint([]byte{hashedVersion}, 1<<60))); !errors.Is(err, errHashedDamaged) {
		t.Errorf("a claim of 2^60 words: %v", err)
	}
}

func sealed(body []byte) []byte {
	file := append([]byte(HashedMagic), body...)
	return wire.AppendUint32(file, crc32.ChecksumIEEE(file))
}

func FuzzParseHashed(f *testing.F) {
	for _, count := range []int{0, 1, 50} {
		file := NewHashed(randomWords(synthetic.New(3), count, "")).Bytes()
		f.Add(file[len(HashedMagic) : len(file)-crc32.Size])
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		h, err := ParseHashed(sealed(body))
		if err == nil && (!slices.IsSorted(h.values) || len(h.values) > 8*len(body)) {
			t.Errorf("%d bytes gave %d values, or values out of order", len(body), len(h.values))
		}
	})
}

func TestTheExampleInTheDoc(t *testing.T) {
	const file = "\x89spell\x1a\x01\x02\xc0\x57\xaa\x1e\x8a\xa4\xba\xc0\x54\xb3\x7d\xfc"
	if got := NewHashed(listOf("kind map")).Bytes(); string(got) != file {
		t.Errorf("got % x", got)
	}
}
