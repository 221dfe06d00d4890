package chachapoly

import (
	"bytes"
	"encoding/hex"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/crypto/chacha20poly1305"
	"golang.org/x/crypto/poly1305" //nolint:staticcheck // deprecated for making protocols; here it is the reference

	"github.com/sheaf/sheaf/internal/decode/wire"
)

func unhex(t *testing.T, text string) []byte {
	t.Helper()
	b, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

const sunscreen = "Ladies and Gentlemen of the class of '99: If I could offer you only one tip for the future, sunscreen would be it."

func counting(first byte) (key [KeySize]byte) {
	for i := range key {
		key[i] = first + byte(i)
	}
	return key
}

func polyOfBlocks(key, blocks []byte) []byte {
	p := newPoly((*[KeySize]byte)(key))
	for block := range slices.Chunk(blocks, TagSize) {
		p.add(wire.Uint64(block), wire.Uint64(block[8:]))
	}
	tag := p.tag()
	return tag[:]
}

// RFC 8439, section 2.4.2.
func TestChaChaVector(t *testing.T) {
	key, text := counting(0), []byte(sunscreen)
	xorStream(&key, &[NonceSize]byte{7: 0x4a}, 1, text)
	const want = "6e2e359a2568f98041ba0728dd0d6981e97e7aec1d4360c20a27afccfd9fae0bf91b65c5524733ab8f593dabcd62b357" +
		"1639d624e65152ab8f530c359f0861d807ca0dbf500d6a6156a38e088a22b65e52bc514d16ccf806818ce91ab77937365af90bbf74a35be6b40b8eedf2785e42874d"
	if got := hex.EncodeToString(text); got != want {
		t.Errorf("got %s", got)
	}
}

// RFC 8439, section 2.8.2. It has additional data, which Open does not take, so the message is put together here.
func TestSealedVector(t *testing.T) {
	key, nonce := counting(0x80), (*[NonceSize]byte)(unhex(t, "070000004041424344454647"))
	oneTimeKey, text := make([]byte, KeySize), []byte(sunscreen)
	xorStream(&key, nonce, 0, oneTimeKey)
	xorStream(&key, nonce, 1, text)
	lengths := wire.AppendUint64(wire.AppendUint64(nil, 12), uint64(len(text)))
	tag := polyOfBlocks(oneTimeKey, slices.Concat(unhex(t, "50515253c0c1c2c3c4c5c6c700000000"), text, make([]byte, 14), lengths))
	if got := hex.EncodeToString(tag); got != "1ae10b594f09e26a7e902ecbd0600691" {
		t.Errorf("got %s", got)
	}
}

// RFC 8439, appendix A.3, vectors 5 to 11, which are made to find lost carries and a wrong last reduction.
func TestPolyVectors(t *testing.T) {
	block := func(start, fill string) string { return start + strings.Repeat(fill, TagSize-len(start)/2) }
	zero, ones := block("", "00"), block("", "ff")
	const wideR, carries = "01000000000000000400000000000000", "e33594d7505e43b900000000000000003394d7505e4379cd0100000000000000"
	for i, v := range []struct{ r, s, message, tag string }{
		{block("02", "00"), zero, ones, block("03", "00")},
		{block("02", "00"), ones, block("02", "00"), block("03", "00")},
		{block("01", "00"), zero, ones + block("f0", "ff") + block("11", "00"), block("05", "00")},
		{block("01", "00"), zero, ones + block("fb", "fe") + block("", "01"), zero},
		{block("02", "00"), zero, block("fd", "ff"), block("fa", "ff")},
		{wideR, zero, carries + zero + block("01", "00"), block("140000000000000055", "00")},
		{wideR, zero, carries + zero, block("13", "00")},
	} {
		if got := hex.EncodeToString(polyOfBlocks(unhex(t, v.r+v.s), unhex(t, v.message))); got != v.tag {
			t.Errorf("vector %d: got %s, want %s", 5+i, got, v.tag)
		}
	}
}

func TestPolyAgreesWithTheLibraryAtTheExtremes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	extreme := func(n int) []byte {
		b := make([]byte, n)
		for word := range slices.Chunk(b, 8) {
			wire.AppendUint64(word[:0], []uint64{0, 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 5, random.Uint64()}[random.IntN(6)])
		}
		return b
	}
	for range 50_000 {
		key, message := extreme(KeySize), extreme(TagSize*random.IntN(6))
		if tag := polyOfBlocks(key, message); !poly1305.Verify((*[TagSize]byte)(tag), message, (*[KeySize]byte)(key)) {
			t.Fatalf("key %x, message %x: got %x", key, message, tag)
		}
	}
}

func TestOpenAgreesWithTheLibrary(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	for length := range 400 {
		var key [KeySize]byte
		var nonce [NonceSize]byte
		plain := make([]byte, length)
		for _, b := range [][]byte{key[:], nonce[:], plain} {
			_, _ = random.Read(b)
		}
		library, err := chacha20poly1305.New(key[:])
		if err != nil {
			t.Fatal(err)
		}
		sealed := library.Seal(nil, nonce[:], plain, nil)
		for _, at := range []int{0, length / 2, length, len(sealed) - 1} {
			changed := bytes.Clone(sealed)
			changed[at] ^= 1 << (length % 8)
			before := bytes.Clone(changed)
			if got, ok := Open(&key, &nonce, changed); ok || got != nil || !bytes.Equal(changed, before) {
				t.Fatalf("length %d, with byte %d changed: something was decrypted", length, at)
			}
		}
		if _, ok := Open(&key, &nonce, sealed[:length%TagSize]); ok {
			t.Fatal("a message shorter than a tag was taken")
		}
		if got, ok := Open(&key, &nonce, sealed); !ok || !bytes.Equal(got, plain) {
			t.Fatalf("length %d: got %x, %v", length, got, ok)
		}
	}
}
