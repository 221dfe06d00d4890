package session

import (
	"bytes"
	"testing"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
)

func request(op int, fields ...any) []byte {
	b := wire.AppendUint(nil, int64(op))
	for _, field := range fields {
		if text, ok := field.(string); ok {
			b = wire.AppendString(b, text)
		} else {
			b = wire.AppendUint(b, int64(field.(int)))
		}
	}
	return b
}

// success spells a reply, which starts with a 0 as the request to open does.
func success(fields ...any) string { return string(request(0, fields...)) }

var refused = string(request(1, string(errRequest)))

func sample() []byte {
	var w containerenc.Writer
	w.Add(container.Entry{Name: "a.txt", Mode: 0o644, Seconds: 5}, []byte("one fish\n\f"), []byte("two fish, two fins\n"))
	w.Add(container.Entry{Name: "b", Kind: container.Link, Target: "a.txt"})
	return w.Finish(&container.Header{Title: "T", Run: "install"})
}

func opened(whole []byte) (s *Session, reply string) {
	s = New(bytes.NewReader(whole), archive.Codecs)
	return s, string(s.Serve(request(opOpen, len(whole))))
}

func TestConversation(t *testing.T) {
	s, got := opened(sample())
	if want := success("T", 0, 2, ""); got != want {
		t.Errorf("opening gives %q, want %q", got, want)
	}
	for _, c := range []struct {
		request []byte
		want    string
	}{
		{request(opEntries, 0, 2), success("a.txt", 0, 0o644, 5, 29, "", 2, 1, 2, "b", 3, 0, 0, 0, "a.txt", 0)},
		{request(opLookup, "b"), success(2)},
		{request(opBytes, 0, 1), success("two fish, two fins\n")},
		{request(opPage, 0, 0), success("one fish\n\f")},
		{request(opSlice, 0, 4, 9), success("fish\n\ftwo")},
		{request(opSlice, 0, 28, 2), refused},
		{request(opBytes, 0, 2), refused},
		{request(opChoose, 2), refused},
		{request(opFinish), refused},
		{request(opCheckPages + 1), refused},
		{request(opLocate, "b?x#y"), success(1, 1, "b?x#y")},
		{request(opLocate, "c"), success(0, 0, "c")},
		{request(opType, 0), success("text/plain", 0)},
		{request(opMissing), success(0)},
	} {
		if got := string(s.Serve(c.request)); got != c.want {
			t.Errorf("%q gives %q, want %q", c.request, got, c.want)
		}
	}
}

func TestPartialCloneKeepsNumbersAndDropsTheCommand(t *testing.T) {
	s, _ := opened(sample())
	s.Serve(request(opChoose, 0, "2"))
	for range s.entries {
		s.Serve(request(opCopy))
	}
	c := wire.Cursor{Rest: s.Serve(request(opFinish))[1:]}
	clone, got := opened(c.Bytes())
	got += string(clone.Serve(request(opEntries, 0, 1)))
	if want := success("T", 1, 1, "") + success("a.txt", 0, 0o644, 5, 19, "", 1, 2); got != want || clone.archive.Run != "" {
		t.Errorf("the clone opens as %q, want %q; it runs %q", got, want, clone.archive.Run)
	}
}

func FuzzServe(f *testing.F) {
	f.Add(request(opSearch, "fish"), request(opStep))
	f.Add(request(opChoose, 0, "1"), request(opCopy))
	f.Add(request(opLocate, "B/../%41"), request(opInfo, 100))
	f.Add(request(opPage, 0, 0), request(opComplete, "fi", 3))
	f.Add(request(opStep), request(opFind, "a b", "a  b"))
	f.Add(request(opContents), request(opLabel, 0))
	f.Add(request(opSlice, 0, 3, 20), request(opResult, 0, 0))
	whole := sample()
	f.Fuzz(func(t *testing.T, first, second []byte) {
		s, _ := opened(whole)
		for _, r := range [][]byte{first, second, second, request(opBytes, 0, 0)} {
			s.Serve(r)
		}
		if got := string(s.reply); got != success("one fish\n\f") {
			t.Errorf("afterwards the first page is %q", got)
		}
	})
}
