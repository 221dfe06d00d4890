package session

import (
	"bytes"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// slowSource is the page's: the first read of each block does not return.
type slowSource struct {
	*bytes.Reader
	arrived map[int64]bool
}

type lacking struct{}

func (s slowSource) ReadAt(p []byte, off int64) (int, error) {
	const block = 256
	for i := off / block; i*block < off+int64(len(p)); i++ {
		if !s.arrived[i] {
			s.arrived[i] = true
			panic(lacking{})
		}
	}
	return s.Reader.ReadAt(p, off)
}

// patiently makes a request until it is answered.
func patiently(s *Session, request []byte) (reply string) {
	for reply == "" {
		func() {
			defer func() {
				if p := recover(); p != nil && p != (lacking{}) {
					panic(p)
				}
			}()
			reply = string(s.Serve(request))
		}()
	}
	return reply
}

func TestRequestsThatLackedBytesCanBeMadeAgain(t *testing.T) {
	random := synthetic.New(7)
	text := random.Text(150_000)
	whole := archivetest.Pack(t, archivetest.Files{
		"index.html": `<title>Front</title><img src="/base/n.bin">a quagga` + string(random.Text(5000)), "n.bin": string(random.Noise(3000)),
		"a.txt": string(text) + " quagga", "b.txt": string(random.Edit(text, 2)) + " quagga",
	}.FS(), builder.Options{})

	const entries, enoughSteps = 4, 30
	conversations := map[string][][]byte{
		"reading":  {request(opLocate, ""), request(opPage, 1, 1), request(opSlice, 0, 60_000, 20_000), request(opComplete, "qua", 5)},
		"a search": {request(opSearch, "qaugga")},
		"a clone":  {request(opChoose, 0), request(opChoose, 3)},
	}
	for range enoughSteps {
		conversations["a search"] = append(conversations["a search"], request(opStep))
	}
	conversations["a search"] = append(conversations["a search"], request(opTally), request(opResult, 0, 0), request(opResult, 2, 0))
	for range entries {
		conversations["a clone"] = append(conversations["a clone"], request(opCopy))
	}
	conversations["a clone"] = append(conversations["a clone"], request(opFinish))

	for name, requests := range conversations {
		start := func(source container.Source) *Session { return New(source, archive.Codecs) }
		quick, slow := start(bytes.NewReader(whole)), start(slowSource{bytes.NewReader(whole), map[int64]bool{}})
		for i, r := range append([][]byte{request(opOpen, len(whole), 1)}, requests...) {
			want := string(quick.Serve(r))
			if got := patiently(slow, r); got != want || want[0] != 0 {
				t.Errorf("%s: request %d gives %.80q, and with all bytes at hand %.80q", name, i, got, want)
				break
			}
		}
	}
}
