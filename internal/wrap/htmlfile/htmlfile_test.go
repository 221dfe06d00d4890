package htmlfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/net/html"

	"github.com/sheaf/sheaf/internal/decode/fault"
)

const testHead = "<title>t</title>"

func pageOf(t testing.TB, data []byte) []byte {
	t.Helper()
	var page bytes.Buffer
	if err := Write(&page, []byte(testHead), io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))); err != nil {
		t.Fatal(err)
	}
	return page.Bytes()
}

func gzippedPageOf(t testing.TB, data []byte) []byte {
	t.Helper()
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	if _, err := z.Write(data); err != nil || z.Close() != nil {
		t.Fatal("gzip failed")
	}
	page := pageOf(t, packed.Bytes())
	page[len(signature)] = formGzipped
	return page
}

func contentOf(page []byte) ([]byte, error) {
	r, size, _, err := Open(bytes.NewReader(page), int64(len(page)))
	if r == nil {
		return nil, err
	}
	data, readErr := io.ReadAll(io.NewSectionReader(r, 0, size))
	return data, errors.Join(err, readErr)
}

func noise(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(data)
	return data
}

func TestSpelling(t *testing.T) {
	for _, c := range []struct {
		lastBytes, want string
	}{
		{"\x02\x07", "}}}\x07\x02" + strings.Repeat("}", 49)},
		{"\x7b\x7b", "x\x03" + strings.Repeat("}", 52)}, // two hyphens at position 3
	} {
		data := append(make([]byte, groupBytes-len(c.lastBytes)), c.lastBytes...)
		if got := string(AppendComment(nil, data)); got != "<!--"+c.want+"-->" {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestAnyBytesComeBackWithinTheRatio(t *testing.T) {
	for _, n := range []int{0, 1, 46, 47, 48, commentBytes - 1, commentBytes, commentBytes + 1, maxRead + 99} {
		for _, data := range [][]byte{noise(n), make([]byte, n), bytes.Repeat([]byte{0xff}, n)} {
			page := pageOf(t, data)
			if got, err := contentOf(page); err != nil || !bytes.Equal(got, data) {
				t.Fatalf("%d bytes: wrong content, error %v", n, err)
			}
			if err := Check(bytes.NewReader(page), int64(len(page))); err != nil {
				t.Fatal(err)
			}
			if limit := n*115/100 + 160; len(page) > limit {
				t.Errorf("%d bytes take %d, over %d", n, len(page), limit)
			}
		}
	}
}

func TestRandomAccess(t *testing.T) {
	data := noise(2*commentBytes + 1000)
	page := pageOf(t, data)
	r, size, _, err := Open(bytes.NewReader(page), int64(len(page)))
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		off := random.IntN(len(data))
		got := make([]byte, random.IntN(len(data)-off)>>random.IntN(16))
		if _, err := r.ReadAt(got, int64(off)); err != nil || !bytes.Equal(got, data[off:][:len(got)]) {
			t.Fatalf("%d bytes at %d: wrong, error %v", len(got), off, err)
		}
	}
	if err := iotest.TestReader(io.NewSectionReader(r, size-300, 300), data[size-300:]); err != nil {
		t.Error(err)
	}
}

func TestSurvivesAnHTMLParser(t *testing.T) {
	page := pageOf(t, noise(3*commentBytes))
	z := html.NewTokenizer(bytes.NewReader(page[labelLength+len(testHead)+len(bodyMark):]))
	comments := 0
	for ; z.Next() == html.CommentToken; comments++ {
		if raw := z.Raw(); len(raw) != commentLength || bytes.ContainsAny(raw, "\x00\r\n") {
			t.Fatalf("comment %d ends early or holds what a parser changes", comments)
		}
	}
	if comments != 3 {
		t.Errorf("%d comments, want 3", comments)
	}
}

func TestEveryChangeAndCutIsFound(t *testing.T) {
	data := noise(100)
	page := pageOf(t, data)
	for i := len(signature); i < len(page); i++ {
		got, err := contentOf(page[:i])
		if !errors.Is(err, fault.Damaged) || !bytes.HasPrefix(data, got) {
			t.Fatalf("cut at %d: error %v, or wrong bytes", i, err)
		}
		for change := 1; change < 256; change++ {
			page[i] ^= byte(change)
			got, err := contentOf(page)
			if err == nil && bytes.Equal(got, data) && Check(bytes.NewReader(page), int64(len(page))) == nil {
				t.Fatalf("byte %d xor %#x went unseen", i, change)
			}
			page[i] ^= byte(change)
		}
	}
}

func TestGzipped(t *testing.T) {
	data := bytes.Repeat([]byte("again "), 1000)
	if got, err := contentOf(gzippedPageOf(t, data)); err != nil || !bytes.Equal(got, data) {
		t.Errorf("wrong content, error %v", err)
	}
	if _, err := contentOf(gzippedPageOf(t, make([]byte, maxInflated+1))); !errors.Is(err, fault.TooLarge) {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestOtherFilesAreNotOurs(t *testing.T) {
	for _, text := range []string{"", "<!doctype html><title>plain</title>"} {
		if _, _, ok, err := Open(bytes.NewReader([]byte(text)), int64(len(text))); ok || err != nil {
			t.Errorf("%q: ok %v, error %v", text, ok, err)
		}
	}
}

func TestTooLargeIsRefusedBeforeWriting(t *testing.T) {
	var page bytes.Buffer
	if err := Write(&page, nil, io.NewSectionReader(bytes.NewReader(nil), 0, MaxSize+1)); err == nil || page.Len() > 0 {
		t.Errorf("error %v after %d bytes", err, page.Len())
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(pageOf(f, noise(100)))
	f.Add(gzippedPageOf(f, noise(100)))
	f.Fuzz(func(t *testing.T, input []byte) {
		if _, err := contentOf(input); errors.Is(err, io.ErrUnexpectedEOF) {
			t.Fatal("Open promised more than the page holds")
		}
		_ = Check(bytes.NewReader(input), int64(len(input)))
		if got, err := contentOf(pageOf(t, input)); err != nil || !bytes.Equal(got, input) {
			t.Fatalf("wrong content, error %v", err)
		}
	})
}
