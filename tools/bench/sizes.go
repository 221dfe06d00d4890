package main

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"golang.org/x/text/encoding/unicode"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

const tarXZ = "`tar | xz -9e`"

// mainTexts have targets of their own.
var mainTexts = []string{"kjv", "gitdoc", "pysrc", "pg", "ja"}

// contents says what is in the texts of scripts/corpora.sh.
var contents = map[string]string{
	"kjv": "King James Bible", "gitdoc": "Git manual, text", "pysrc": "Python manual, text", "pyhtml": "Python manual, HTML",
	"pg": "PostgreSQL manual", "ja": "Japanese manual", "de": "German manual", "zh": "Chinese manual",
	"ru": "Russian sayings", "headers": "Linux C headers", "perl": "Perl's library",
	"gimp-de": "GIMP manual, German", "gimp-ru": "GIMP manual, Russian",
}

func (f *folder) title() string { return cmp.Or(contents[f.name], f.name) }

func (b *bench) sizes() {
	b.prepareTarXZ(b.inputsOf(texts))
	var ratios []float64
	for _, f := range b.inputsOf(texts) {
		b.figure(fmt.Sprintf("%s (%s, %.1f MB)", f.name, cmp.Or(contents[f.name], "a folder"), float64(f.size)/1e6), func() row {
			r := compareSizes(b.packed(f, ".sheaf"), tarXZ, b.tarXZ(f)).drawn(sizePanel, f.title()).
				headlineIf(f == b.focus(), f.name+": size")
			switch {
			case slices.Contains(mainTexts, f.name):
				ratios = append(ratios, r.ratio())
				return r.within(0.95, 0)
			case f.size > 1e6:
				return r.within(1, 0.9)
			}
			return r
		})
	}
	if len(ratios) == len(mainTexts) {
		product := 1.0
		for _, ratio := range ratios {
			product *= ratio
		}
		b.add(row{figure: "geometric mean of the ratios of gitdoc, ja, kjv, pg and pysrc", unit: fraction,
			value: math.Pow(product, 1/float64(len(ratios)))}.atMost(0.9, 0.8))
	}
	for _, f := range b.inputsOf(texts) {
		if slices.Contains(mainTexts, f.name) {
			b.figure(f.name, func() row { return compareSizes(b.packed(f, ".sheaf"), "solid PPMd, order 32", b.ppmd(f)).within(0, 1) })
		}
	}
	for _, f := range b.inputsOf(texts) {
		if f.name == "kjv" || f.name == "pysrc" || f == b.focus() {
			b.figure(f.name+", executable", func() row {
				return compareSizes(b.packed(f, ".run"), "`makeself --xz`", b.makeself(f, "xz")).within(1, 0.85)
			})
		}
	}
	// These two show where the extractor outweighs the gain: on a small text, and on one that gains little.
	for _, f := range b.named([]string{"de", "perl"}) {
		b.figure(f.name+", executable", func() row { return compareSizes(b.packed(f, ".run"), tarXZ, b.tarXZ(f)) })
	}
	f := b.focus()
	b.figure(f.name+", executable", func() row { return compareSizes(b.packed(f, ".run"), "7-Zip's self-extractor", b.sevenZip(f)) })
	b.figure(f.name, func() row { return compareSizes(b.packed(f, ".sheaf"), "`zip -9`", b.zip(f)) })
	b.figure(f.name, func() row { return compareSizes(b.packed(f, ".sheaf"), "ZIM, no index", b.zim(f)) })
}

// levels packs each input in every way, and checks that each executable gives its folder back.
// It prints the sizes for one input.
func (b *bench) levels() {
	extracts := func(f *folder, flags ...string) string {
		executable, target := b.packed(f, ".run", flags...), filepath.Join(b.ram, "out")
		b.run(extractCommand(executable, target))
		f.expectCopy(target)
		return executable
	}
	for _, f := range b.inputs {
		if f.kind() == notText {
			continue
		}
		b.try(f.name+", every level", func() {
			usual := extracts(f)
			for _, level := range []string{"fast", "best"} {
				r := compareSizes(extracts(f, "--level", level), "`default`", usual)
				r.figure = f.name + ", executable at `--level " + level + "`"
				if f.kind() == texts && f == b.focus() {
					b.add(r)
				}
			}
		})
	}
	f := b.preferred("kjv", texts)
	b.figure(f.name+", `--codec classic`; came back exactly", func() row {
		r := row{unit: byteCount, value: b.info(extracts(f, "--codec", "classic")).Container, peer: "the original", peerValue: float64(f.size)}
		if f.name == "kjv" {
			r.must = 1 / 2.2
		}
		return r
	})
}

// awkward measures text where words do not pay, and one text saved in several ways.
func (b *bench) awkward() {
	source, size := synthetic.New(1), int(b.scaled(2e6))
	var numbers []byte
	for i := 0; len(numbers) < size; i++ {
		numbers = fmt.Appendf(numbers, "%d,%.4f,%d\n", i, source.NormFloat64(), source.IntN(1000))
	}
	clean := b.preferred("gitdoc", texts).text()
	clean = bytes.ToValidUTF8(bytes.ReplaceAll(clean[:min(len(clean), size)], []byte("\r"), nil), nil)
	type sample struct {
		label string
		data  []byte
	}
	wordless := []sample{
		{"base64", base64.StdEncoding.AppendEncode(nil, source.Noise(size))},
		{"a table of numbers", numbers},
		{"2 KB of text", clean[:min(len(clean), 2000)]},
	}
	if f := b.preferred("pyhtml", texts); f.has("searchindex.js") {
		script := f.read("searchindex.js")
		wordless = append(wordless, sample{"a minified script", script[:min(len(script), size)]})
	}
	for _, s := range wordless {
		b.figure(s.label, func() row {
			f := b.newFolder("sample.txt", s.data)
			return compareSizes(b.packed(f, ".sheaf"), tarXZ, b.tarXZ(f))
		})
	}

	original := b.newFolder("sample.txt", clean)
	for _, s := range []sample{
		{"UTF-8 with a BOM", must(unicode.UTF8BOM.NewEncoder().Bytes(clean))},
		{"UTF-16LE", must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(clean))},
		{"UTF-16BE", must(unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().Bytes(clean))},
		{"CRLF line ends", bytes.ReplaceAll(clean, []byte("\n"), []byte("\r\n"))},
		{"CR line ends", bytes.ReplaceAll(clean, []byte("\n"), []byte("\r"))},
	} {
		b.figure(s.label, func() row {
			saved := b.newFolder("sample.txt", s.data)
			return compareSizes(b.packed(saved, ".sheaf"), "the clean text", b.packed(original, ".sheaf")).within(1.1, 0)
		})
	}
}
