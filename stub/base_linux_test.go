package stub_test

import (
	"bytes"
	"maps"
	"os"
	"os/exec"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/documenttest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

func TestUpdateTakesItsBaseInAnyForm(t *testing.T) {
	source := synthetic.New(9)
	// The noise is longer than one comment of an HTML file, and than one read of it.
	old := archivetest.Files{"book.txt": string(source.Text(100_000)), "noise": string(source.Noise(600_000))}
	now := maps.Clone(old)
	now["book.txt"] = "A new preface.\n" + old["book.txt"]
	base := pack(t, old.FS(), builder.Options{Level: builder.Fast})
	page := archivetest.Clone(t, base, builder.CloneOptions{Target: builder.HTML})
	other := pack(t, small.FS(), builder.Options{})
	update := pack(t, now.FS(), builder.Options{Base: archivetest.Open(t, base), BaseName: "first edition"})
	onEach(t, func(x *extractor) {
		x.carry(update)
		for name, content := range map[string][]byte{"old.sheaf": base, "old.run": x.join(base), "old.html": page} {
			x.must(os.WriteFile(x.path(name), content, 0o644))
			x.run(0, "--base", name, "--target", "from "+name)
			x.holds("from "+name, now)
		}
		x.prints(now["book.txt"], "--cat", "book.txt", "--base=old.html")
		x.prints("book.txt\nnoise\n", "--list")
		stdout, _ := x.run(0, "--info")
		x.says(stdout, "update of: first edition")

		x.must(os.WriteFile(x.path("other"), other, 0o644), os.WriteFile(x.path("cut.html"), page[:len(page)/2], 0o644))
		for flag, cause := range map[string]string{
			"--quiet": "its base, which is first edition", "--base=other": "has other content", "--base=absent": "absent: no such file",
			"--base=cut.html": "sheaf extract --base",
		} {
			_, stderr := x.run(1, flag, "--target", "none")
			if x.says(stderr, cause); x.has("none") {
				x.Errorf("with %s it has begun to write", flag)
			}
		}
		x.carry(base)
		x.run(0, "--check", "--base", "absent") // as the command does, it ignores a base that it does not need
	})
}

func (x *extractor) has(name string) bool {
	_, err := os.Lstat(x.path(name))
	return err == nil
}

func TestStubOpensAndSearchesDocuments(t *testing.T) {
	gzip := exec.Command(testtool.Need(t, "gzip"))
	gzip.Stdin = bytes.NewReader(synthetic.New(10).Text(200_000))
	zipped, err := gzip.Output()
	if err != nil {
		t.Fatal(err)
	}
	files := archivetest.Files{"book.txt.gz": string(zipped), "novel.epub": string(documenttest.EPUB("<p>Calm.</p>", "<p>A quagga.</p>"))}
	bare := pack(t, files.FS(), builder.Options{Searchable: new(true)})
	if len(bare) >= len(zipped) {
		t.Errorf("%d bytes hold %d of gzip, so its stream was not opened", len(bare), len(zipped))
	}
	onEach(t, func(x *extractor) {
		x.carry(bare)
		x.run(0)
		x.holds("docs", files)
		x.prints("novel.epub:2:A quagga.\n", "--search", "quagga")
	})
}
