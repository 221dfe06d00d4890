package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// description is what the benchmark uses of sheaf info --json.
type description struct {
	Container float64 `json:"container_bytes"`
	Total     float64 `json:"total_bytes"`
}

func (b *bench) info(archive string) (d description) {
	check(json.Unmarshal(b.run(cmd(b.sheaf, "info", archive, "--json")).stdout, &d))
	return d
}

// stubs measures what each target adds to a container of documents, and to one that needs every decoder.
// Their budgets are held by the stub build.
func (b *bench) stubs() {
	source := synthetic.New(1)
	documents, everything := b.newFolder("a.txt", source.Text(200_000)), b.newFolder("a.txt", source.Text(5000))
	writeFile(everything.join("b.bin"), append(make([]byte, 1000), source.Mixed(50_000)...))
	for _, target := range []string{"linux/amd64", "linux/arm64", "windows/amd64", "darwin/amd64", "darwin/arm64"} {
		stub := func(f *folder, flags ...string) row {
			d := b.info(b.packed(f, "", append(flags, "--for", target)...))
			return row{unit: byteCount, value: d.Total - d.Container}
		}
		b.figure(target+", for documents", func() row { return stub(documents) })
		b.figure(target+", with everything", func() row {
			return stub(everything, "--codec", "classic", "--blobs", "xz", "--run", "./a")
		})
	}
	b.figure("html, for an almost empty archive", func() row {
		return row{unit: byteCount, value: sizeOf(b.packed(b.newFolder("a.txt", []byte("a")), ".html"))}
	})
}

func (b *bench) programs() {
	inputs := b.inputsOf(executables)
	if len(inputs) == 0 {
		itself := must(os.ReadFile(b.sheaf))
		own := b.newFolder("sheaf", itself[:b.scaled(int64(len(itself)))])
		own.name = "sheaf itself"
		inputs = append(inputs, own)
	}
	for _, f := range inputs {
		label := fmt.Sprintf("%s, %.1f MB, as an executable", f.name, float64(f.size)/1e6)
		b.figure(label, func() row {
			target := filepath.Join(b.ram, "out")
			b.run(extractCommand(b.packed(f, ".run"), target))
			f.expectCopy(target)
			r := compareSizes(b.packed(f, ".run"), "`makeself`", b.makeself(f, "gzip"))
			if f.size > 2e6 {
				r.must = 1
			}
			return r
		})
		b.figure("the same at `best`", func() row {
			return compareSizes(b.packed(f, ".run", "--level", "best"), "`makeself --xz`", b.makeself(f, "xz")).within(0, 1)
		})
	}
}
