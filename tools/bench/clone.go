package main

import (
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync/atomic"
)

func (b *bench) clone() {
	f := b.focus()
	page, out := f.page(), filepath.Join(b.ram, "clone.sheaf")
	cloneCommand := func(flags ...string) command {
		return cmd(append([]string{b.sheaf, "clone", b.packed(f, ".sheaf"), page, "-o", out}, flags...)...).clearing(out)
	}
	cloneSize := func(flags ...string) row {
		b.run(cloneCommand(flags...))
		b.expectOutput(cmd(b.sheaf, "cat", out, page), f.join(page))
		var same []byte
		for name := range strings.Lines(string(b.run(cmd(b.sheaf, "list", out)).stdout)) {
			name = strings.TrimSuffix(name, "\n")
			if f.has(name) {
				same = append(same, f.read(name)...)
			}
		}
		return compareSizes(out, "`xz -9e` of the same files", b.xz(b.newFolder("same", same).join("same")))
	}
	b.figure(f.name+": a bare clone of `"+page+"`", func() row { return cloneSize().within(1.15, 0) })
	b.figure("the same with `--copy`", func() row { return cloneSize("--copy").within(3, 0) })
	b.figure("time for that `--copy` clone", func() row {
		return b.race(cloneCommand("--copy"), "`xz -t` of the whole", b.xzTest(f)).within(0.25, 0)
	})

	b.try("`cat URL` of that page", func() {
		archive := b.packed(f, ".sheaf")
		var requests, sent atomic.Int64
		host := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			requests.Add(1)
			http.ServeFile(countingWriter{w, &sent}, r, archive)
		}))
		defer host.Close()
		b.expectOutput(cmd(b.sheaf, "cat", host.URL+"/archive.sheaf", page), f.join(page))
		b.add(row{figure: "`cat URL` of that page: bytes sent", unit: byteCount, value: float64(sent.Load()),
			peer: "the whole archive", peerValue: sizeOf(archive)}.within(0.35, 0))
		b.add(row{figure: "`cat URL` of that page: requests", unit: count, value: float64(requests.Load())}.atMost(8, 0))
	})
}

type countingWriter struct {
	http.ResponseWriter
	sent *atomic.Int64
}

func (w countingWriter) Write(p []byte) (int, error) {
	w.sent.Add(int64(len(p)))
	return w.ResponseWriter.Write(p)
}
