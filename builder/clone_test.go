package builder_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// picture is a run of non-text that holds no form feed.
func picture(seed uint64) string {
	return "\x00\x01" + strings.ReplaceAll(noise(seed, 400), "\f", "\x00") + "\x01\x00"
}

// The patent's Table 7: three pages, a drawing in the first and two photographs in the third.
func TestPatentTable7(t *testing.T) {
	third := prose(4, 900) + picture(2) + prose(5, 900) + picture(3) + prose(6, 900)
	text := prose(1, 900) + picture(1) + prose(2, 900) + "\f" + prose(3, 900) + "\f" + third
	whole := archivetest.Pack(t, archivetest.Files{"doc": text}.FS(), builder.Options{Codec: builder.Classic})
	if got, want := recordTypes(t, whole), []container.Type{0, 15, 16, 1, 2, 3, 4, 5, 7, 6, 5, 5, 7, 6, 7, 6, 17}; !slices.Equal(got, want) {
		t.Errorf("the records are %v, want %v", got, want)
	}

	clone := archivetest.Clone(t, whole, builder.CloneOptions{Pages: "3", Copy: true})
	if got, want := recordTypes(t, clone), []container.Type{0, 15, 16, 1, 2, 3, 4, 5, 7, 6, 7, 6, 17}; !slices.Equal(got, want) {
		t.Errorf("the clone's records are %v, want %v", got, want)
	}
	a := archivetest.Open(t, clone)
	archivetest.Expect(t, a, archivetest.Files{"doc": third})
	if pages, err := a.Pages("doc"); !slices.Equal(pages, []int{3}) {
		t.Errorf("the clone has pages %v, %v", pages, err)
	}
	e, err := (*archive.Archive)(a).Lookup("doc")
	if err != nil {
		t.Fatal(err)
	}
	end := len(clone) - container.TrailerSize
	if !bytes.Contains(whole, clone[end-e.Pieces[0].Length:end]) {
		t.Error("the page's records were not copied as they are")
	}
}

func TestAnySelectionComesBack(t *testing.T) {
	files := awkwardFiles()
	delete(files, "shredded")
	for i := range 6 {
		files[fmt.Sprint("parts/", i)] = prose(uint64(i), 900) + "\f" + prose(uint64(i+9), 700) + "\fd\xe9j\xe0 vu \x80" + fmt.Sprint(i)
		files[fmt.Sprint("data/", i)] = strings.Repeat("\x00\x01"+noise(uint64(i), 20), 50)
	}
	names := slices.Sorted(maps.Keys(files))
	random := synthetic.New(1)
	for _, codec := range []builder.Codec{builder.Phrase, builder.Classic} {
		whole := archivetest.Pack(t, files.FS(), builder.Options{Codec: codec})
		source := archivetest.Open(t, whole)
		for round := range 16 {
			options := builder.CloneOptions{Copy: round%2 == 0, Level: builder.Fast, Names: []string{"parts/0"}}
			for range random.IntN(8) {
				options.Names = append(options.Names, names[random.IntN(len(names))])
			}
			wanted := []int{1 + random.IntN(2), 3}
			if round%4 >= 2 {
				options.Pages = fmt.Sprintf("%d,%d", wanted[0], wanted[1])
			}
			want := archivetest.Files{}
			for _, name := range options.Names {
				if pages, _ := source.Pages(name); options.Pages == "" || len(pages) == 0 {
					want[name] = files[name]
					continue
				}
				delete(want, name)
				for _, number := range wanted {
					if page, err := source.ReadPage(name, number); err == nil {
						want[name] += string(page)
					}
				}
			}
			clone := archivetest.Clone(t, whole, options)
			archivetest.Expect(t, archivetest.Open(t, clone), want)

			// A clone of the clone, the other way.
			options.Copy, options.Names = !options.Copy, options.Names[:1]
			archivetest.Expect(t, archivetest.Open(t, archivetest.Clone(t, clone, options)), archivetest.Files{"parts/0": want["parts/0"]})
		}
	}
}

// everythingIn returns all that can be had from an archive: its bytes, names, bundles, tables and dictionary words.
func everythingIn(t *testing.T, whole []byte) string {
	t.Helper()
	all := slices.Clone(whole)
	a := (*archive.Archive)(archivetest.Open(t, whole))
	entries, err := a.Entries()
	r := container.NewReader(a.Container(), archive.Codecs())
	for _, e := range entries {
		all = append(all, e.Name...)
		for _, p := range e.Pieces {
			if p.Inner != 0 {
				bundle, bundleErr := r.Bundle(p.Span)
				all, err = append(all, bundle...), errors.Join(err, bundleErr)
			}
			decoder, loadErr := r.Dictionary(&p)
			if err = errors.Join(err, loadErr); decoder != nil {
				err = errors.Join(err, decoder.Mark(func(word []byte) uint64 {
					all = append(all, word...)
					return 0
				}))
			}
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return string(all)
}

func TestNothingOfLeftOutPagesRemains(t *testing.T) {
	for name, test := range map[string]struct {
		size  int
		codec builder.Codec
	}{"phrase": {60_000, builder.Phrase}, "classic": {5000, builder.Classic}, "bundled": {150, builder.Phrase}} {
		whole := archivetest.Pack(t, archivetest.Files{
			"a.txt":     prose(1, test.size) + "\f" + prose(1, test.size) + " okapi okapi\n",
			"zebra.txt": prose(1, test.size) + " quagga quagga quagga\n",
			"a.bin":     strings.Repeat("\x00\x01\x02", 100), "b.bin": strings.Repeat("\x00\x01\x02", 100) + "wombat",
		}.FS(), builder.Options{Codec: test.codec})
		for _, copied := range []bool{false, true} {
			clone := archivetest.Clone(t, whole, builder.CloneOptions{Names: []string{"a.txt", "a.bin"}, Pages: "1", Copy: copied})
			for _, word := range []string{"quagga", "okapi", "zebra", "wombat"} {
				if before, after := strings.Contains(everythingIn(t, whole), word), strings.Contains(everythingIn(t, clone), word); !before || after {
					t.Errorf("%s, copy %v: %s is in the archive: %v, and in the clone: %v", name, copied, word, before, after)
				}
			}
		}
	}
}

func TestPageBringsWhatItShows(t *testing.T) {
	needed := archivetest.Files{
		"site/a.HTML": `<link rel="stylesheet" href="../css/main.css?v=2"><link rel=next href=next.css><a href="b.html">b</a><a href=big.zip>z</a>
			<img src="my%20logo.png" srcset="x1.png 1x,x2.png 2x"><p style="background: url('/bg.png')"><script src=app.js></script>
			<style>@import "print.css";</style><iframe src=b.html></iframe><img src="https://example.com/far.png"><img src=linked.png><img src=100%.png>`,
		"css/main.css":   `@import url(more.css); /* url(unused.png) */ @font-face { src: url("f.woff2#iefix") }`,
		"css/more.css":   `@import "main.css"; b { background: URL( dot.png ) }`,
		"site/notes.md":  "![chart](chart.png) [b](b.html)",
		"site/print.css": "", "css/f.woff2": "f", "css/dot.png": "d", "site/my logo.png": "l", "site/x1.png": "1", "site/x2.png": "2",
		"bg.png": "b", "site/app.js": "j", "site/chart.png": "c", "store/real.png": "r", "site/100%.png": "p",
	}
	fsys := needed.FS()
	for _, name := range []string{"site/b.html", "site/big.zip", "site/next.css", "css/unused.png", "far.png"} {
		fsys[name] = &fstest.MapFile{Data: []byte(name)}
	}
	fsys["site/linked.png"] = &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte("../store/real.png")}
	whole := archivetest.Pack(t, fsys, builder.Options{})
	a := archivetest.Open(t, archivetest.Clone(t, whole, builder.CloneOptions{Names: []string{"./site/a.HTML", "*.md"}}))
	archivetest.Expect(t, a, needed)
	if data, err := fs.ReadFile(a, "site/linked.png"); string(data) != "r" {
		t.Errorf("the linked image is %q, %v", data, err)
	}
}

func TestLinkDoesNotBringBackLeftOutPages(t *testing.T) {
	fsys := archivetest.Files{"book.txt": "one\fquagga"}.FS()
	fsys["latest"] = &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte("book.txt")}
	whole := archivetest.Pack(t, fsys, builder.Options{})
	for _, names := range [][]string{{"book.txt", "latest"}, {"latest"}} {
		a := archivetest.Open(t, archivetest.Clone(t, whole, builder.CloneOptions{Names: names, Pages: "1"}))
		if data, err := fs.ReadFile(a, "latest"); string(data) != "one\f" {
			t.Errorf("%q: the link leads to %q, %v", names, data, err)
		}
	}
}

func TestInstallerClonedToHTMLWarns(t *testing.T) {
	whole := archivetest.Pack(t, archivetest.Files{"a.txt": "a"}.FS(), builder.Options{License: "terms"})
	var warning string
	archivetest.Clone(t, whole, builder.CloneOptions{Target: builder.HTML, Warn: func(message string) { warning = message }})
	if !strings.Contains(warning, "licence") {
		t.Errorf("the warning is %q", warning)
	}
}

func TestCloneOfEverythingIsTheSameArchive(t *testing.T) {
	whole := archivetest.Pack(t, awkwardFiles().FS(), builder.Options{Title: "T", Run: "./go", License: "terms"})
	page := archivetest.Clone(t, whole, builder.CloneOptions{Target: builder.HTML})
	// The HTML file has gained the text of a table, for search.
	if !bytes.Equal(archivetest.Clone(t, page, builder.CloneOptions{Searchable: new(false)}), whole) {
		t.Error("changing the target and changing it back gives other bytes")
	}
	part := (*archive.Archive)(archivetest.Open(t, archivetest.Clone(t, whole, builder.CloneOptions{Names: []string{"one"}})))
	if got, want := part.Container().Header, (container.Header{Title: "T", License: "terms", Partial: true}); !reflect.DeepEqual(got, want) {
		t.Errorf("a part's header is %+v, want %+v", got, want)
	}
}

func TestWrongChoices(t *testing.T) {
	a := archivetest.Open(t, archivetest.Pack(t, archivetest.Files{"a.txt": "a"}.FS(), builder.Options{}))
	for want, choices := range map[error][]builder.CloneOptions{
		fs.ErrNotExist:     {{Names: []string{"b.txt"}}, {Names: []string{"a.txt", "*.html"}}, {Pages: "2"}, {Names: []string{""}}},
		builder.ErrOptions: {{Pages: "0"}, {Target: "amiga"}},
	} {
		for _, options := range choices {
			if _, err := builder.Clone(t.Context(), io.Discard, a, options); !errors.Is(err, want) {
				t.Errorf("%+v: got %v, want %v", options, err, want)
			}
		}
	}
}
