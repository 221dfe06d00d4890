package htmlfile

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"regexp"
	"testing"
	"testing/iotest"

	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/htmlbody"
)

func replacing(old, with string) func([]byte) []byte {
	return func(page []byte) []byte { return bytes.ReplaceAll(page, []byte(old), []byte(with)) }
}

func widening(mark string, lowByte int) func([]byte) []byte {
	return func(page []byte) []byte {
		wide := make([]byte, 2*len(page))
		for i, c := range page {
			wide[2*i+lowByte] = c
		}
		return append([]byte(mark), wide...)
	}
}

// journeys are what editors and transfers do to a whole file of text.
var journeys = map[string]func([]byte) []byte{
	"CRLF":              replacing("\n", "\r\n"),
	"CR":                replacing("\n", "\r"),
	"a last line end":   func(page []byte) []byte { return append(bytes.Clone(page), "\r\n"...) },
	"a byte order mark": func(page []byte) []byte { return append([]byte("\ufeff"), page...) },
	"UTF-16LE":          widening("\xff\xfe", 0),
	"UTF-16BE":          widening("\xfe\xff", 1),
}

func expectIntact(t *testing.T, page, want []byte) {
	t.Helper()
	if got, err := contentOf(page); err != nil || !bytes.Equal(got, want) {
		t.Errorf("wrong content, error %v", err)
	}
	if err := Check(bytes.NewReader(page), int64(len(page))); err != nil {
		t.Error(err)
	}
}

func TestJourneys(t *testing.T) {
	data := noise(3 * commentBytes)
	page := pageOf(t, data)
	for name, change := range journeys {
		t.Run(name, func(t *testing.T) { expectIntact(t, change(page), data) })
	}
	t.Run("trimmed lines", func(t *testing.T) { expectIntact(t, regexp.MustCompile(`(?m)\s+$`).ReplaceAll(page, nil), data) })
}

func TestJourneysOfTheFirstRelease(t *testing.T) {
	page, err := os.ReadFile("../../../testdata/v1/page.html")
	if err != nil {
		t.Fatal(err)
	}
	want, err := contentOf(page)
	if err != nil || len(want) == 0 {
		t.Fatalf("%d bytes, error %v", len(want), err)
	}
	for _, name := range []string{"CRLF", "CR", "a last line end", "a byte order mark"} {
		t.Run(name, func(t *testing.T) { expectIntact(t, journeys[name](page), want) })
	}
}

func TestEditedHeadStillLeadsToTheBody(t *testing.T) {
	data := noise(1000)
	for _, title := range []string{"", "<title>Longer than it was</title>\r\n<script src=added.js></script><!-- by the host -->"} {
		page := replacing(testHead, title)(pageOf(t, data))
		if got, err := contentOf(page); err != nil || !bytes.Equal(got, data) {
			t.Errorf("%q: wrong content, error %v", title, err)
		}
		if err := Check(bytes.NewReader(page), int64(len(page))); !errors.Is(err, fault.Damaged) {
			t.Errorf("%q: the check gives %v", title, err)
		}
	}
}

func TestLineEndsAcrossBlocks(t *testing.T) {
	// Of these three, one has a CRLF across each border between blocks.
	for _, start := range []string{"\n", "\na", "\naa"} {
		want := append([]byte(start), bytes.Repeat([]byte("a\n"), restoredBlock)...)
		changed := journeys["CRLF"](want)
		r, err := withoutCarriageReturns(io.NewSectionReader(bytes.NewReader(changed), 0, int64(len(changed))))
		if err != nil {
			t.Fatal(err)
		}
		got := make([]byte, r.Size())
		if err := readFull(r, got, 0); err != nil || !bytes.Equal(got, want) {
			t.Fatalf("%q: wrong text, error %v", start, err)
		}
		const border = restoredBlock * 2 / 3
		if err := iotest.TestReader(io.NewSectionReader(r, border-2, 5), want[border-2:][:5]); err != nil {
			t.Error(err)
		}
	}
}

// Random data hardly ever has a run of hyphens, so these groups are made from their digits.
func TestNoCommentHoldsTwoHyphensOrStartsAnInclude(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	escaped := 0
	for range 5000 {
		var digits spelling
		for i := range digits {
			digits[i] = "--->!<#x"[random.IntN(8)]
		}
		digits[0] = htmlbody.Character(byte(random.IntN(112)))
		group := htmlbody.DecodeGroup(digits)
		comment := AppendComment(nil, group[:])
		inner := comment[len(commentOpen):][:groupDigits]
		if bytes.Contains(inner, []byte(htmlbody.Hyphens)) || bytes.ContainsAny(inner[:1], "#->") {
			t.Fatalf("%q is spelled %q", digits, comment)
		}
		if htmlbody.DecodeGroup(spelling(inner)) != group {
			t.Fatalf("%q does not come back from %q", digits, comment)
		}
		if inner[0] == htmlbody.EscapeMark {
			escaped++
		}
	}
	if escaped < 1000 {
		t.Errorf("only %d groups needed the escape", escaped)
	}
}

// The page is never made again, so that the digits cannot change unnoticed. Some of its groups are escaped.
func TestFrozenPage(t *testing.T) {
	page, err := os.ReadFile("../../../testdata/records/one-line.html")
	want, wantErr := os.ReadFile("../../../testdata/v1/phrase.sheaf")
	if err := errors.Join(err, wantErr); err != nil {
		t.Fatal(err)
	}
	expectIntact(t, page, want)
}
