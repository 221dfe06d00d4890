package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func (b *bench) names() {
	const perFolder = 500
	// A smaller directory is one block, and has no index.
	n, source, dir := max(b.scaled(200_000), 2*container.BlockEntries), synthetic.New(1), filepath.Join(b.ram, "many")
	defer os.RemoveAll(dir) //nolint:errcheck // the run's end removes it too
	for i := range n {
		text := source.Text(50 + source.IntN(500))
		word, _, _ := bytes.Cut(bytes.ToLower(text), []byte(" "))
		writeFile(fmt.Sprintf("%s/part%03d/%s-%d.txt", dir, i/perFolder, bytes.TrimRight(word, ".,"), i), text)
	}
	f, label := scanFolder(dir), count(float64(n))+" small files"
	archive, target := b.fresh("many.run"), filepath.Join(b.ram, "out")
	b.addCost(label+": pack", b.runWithPeak(b.packCommand(f, archive)), 0)
	b.figure("size", func() row { return compareSizes(archive, "`tar -czf`", b.tarGzip(f)) })
	listing := b.runWithPeak(cmd(b.sheaf, "list", archive))
	expect(bytes.Count(listing.stdout, []byte(".txt\n")) == len(f.files), "some files are not listed")
	b.addCost("list", listing, 0)
	b.addCost("extract, to a RAM disk", b.runWithPeak(extractCommand(archive, target)), 0)
	f.expectCopy(target)

	const peer = "the same with no index"
	name, indexed := f.files[len(f.files)/2].name, must(os.ReadFile(archive))
	plain, indexSize, names := hideNameIndex(indexed)
	b.add(row{figure: "name index: size of a name", unit: bitCount, value: 8 * float64(indexSize) / float64(names)}.atMost(12, 0))
	b.add(row{figure: "one file: bytes read", unit: byteCount, value: bytesRead(indexed, name), peer: peer, peerValue: bytesRead(plain, name)})
	b.figure("one file: `sheaf cat`", func() row {
		ours, theirs := cmd(b.sheaf, "cat", archive, name), cmd(b.sheaf, "cat", b.newFolder("plain", plain).join("plain"), name)
		b.expectOutput(ours, f.join(name))
		b.expectOutput(theirs, f.join(name))
		return b.race(ours, peer, theirs)
	})
}

// hideNameIndex returns a copy of an archive whose name index has become an optional record of an unknown type.
func hideNameIndex(archive []byte) (hidden []byte, indexSize, names int) {
	hidden = bytes.Clone(archive)
	a := must(container.Open(bytes.NewReader(archive), int64(len(archive))))
	for offset := a.Start; offset < a.Content; {
		record, next, err := a.ReadRecord(new([]byte), offset)
		check(err)
		if record.Type == container.TypeNameIndex {
			copy(hidden[offset:], containerenc.AppendRecord(nil, 255, record.Body))
			return hidden, int(next - offset), a.Count
		}
		offset = next
	}
	panic(givenUp{errors.New("the archive has no name index")})
}

// bytesRead returns how much of an archive the library reads to give one file.
func bytesRead(archive []byte, name string) float64 {
	source := &countingReader{source: bytes.NewReader(archive)}
	must(fs.ReadFile(must(format.Open(source, int64(len(archive)))), name))
	return float64(source.read.Load())
}

type countingReader struct {
	source *bytes.Reader
	read   atomic.Int64
}

func (r *countingReader) ReadAt(p []byte, offset int64) (int, error) {
	r.read.Add(int64(len(p)))
	return r.source.ReadAt(p, offset)
}
