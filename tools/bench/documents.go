package main

import (
	"bytes"
	"cmp"
	"os"
	"slices"
	"strings"
	"unicode"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/document/pdf"
)

// maxMissed is the share of pdftotext's words that the kept text may lack.
const maxMissed = 0.03

func (b *bench) documents() {
	b.releaseFigure("`list` of a small archive, which starts no PDFium", func() row {
		small := b.releasePacked(b.newFolder("small", []byte("text\n")), ".sheaf")
		return b.race(cmd(b.sheaf, "list", small), releasePeer, cmd(b.release(), "list", small)).within(1.15, 1)
	})
	var hasPDF bool
	for _, f := range b.inputs {
		if largest := slices.MaxFunc(f.files, func(a, b file) int { return cmp.Compare(a.size, b.size) }); pdf.Is(largest.name) {
			hasPDF = true
			b.figure(f.name+": words of `pdftotext` that their page lacks", func() row { return b.missedWords(f) })
			b.figure(f.name+": three pages of `"+largest.name+"`", func() row { return b.threePages(f, largest.name) })
		}
	}
	if !hasPDF {
		check(lacking("a folder of PDFs"))
	}
}

func (b *bench) missedWords(f *folder) row {
	pdftotext := tool("pdftotext")
	whole := must(os.ReadFile(b.packed(f, ".sheaf", "--searchable", "--level", "fast")))
	a := must(archive.Open(bytes.NewReader(whole), int64(len(whole))))
	entries := must(a.Entries())
	var words, missed float64
	for _, document := range f.files {
		if !pdf.Is(document.name) {
			continue
		}
		kept := map[int]string{}
		if i, found := archive.Find(entries, container.TextViewPrefix+document.name); found {
			for _, piece := range entries[i].Pieces {
				kept[container.DocumentPage(piece.Number)] += string(must(a.AppendPiece(nil, &piece)))
			}
		}
		for i, page := range strings.Split(string(b.run(cmd(pdftotext, f.join(document.name), "-")).stdout), "\f") {
			for word := range strings.FieldsFuncSeq(page, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.M, unicode.N) }) {
				words++
				if !strings.Contains(kept[i+1], word) {
					missed++
				}
			}
		}
	}
	if words == 0 {
		check(lacking("a PDF with text"))
	}
	return row{unit: percent, value: missed / words}.atMost(maxMissed, 0)
}

func (b *bench) threePages(f *folder, name string) row {
	pdftotext, qpdf := tool("pdftotext"), tool("qpdf")
	clone, part := b.fresh("part.sheaf"), b.fresh("part.pdf")
	b.run(cmd(b.sheaf, "clone", b.packed(f, ".sheaf", "--searchable", "--level", "fast"), name, "--pages", "20-22", "-o", clone))
	writeFile(part, b.run(cmd(b.sheaf, "cat", clone, name)).stdout)
	b.run(cmd(qpdf, "--check", part))
	want := b.run(cmd(pdftotext, "-f", "20", "-l", "22", f.join(name), "-")).stdout
	expect(bytes.Equal(b.run(cmd(pdftotext, part, "-")).stdout, want), "the cut has another text than its pages")
	return compareSizes(part, "the whole PDF", f.join(name)).within(0.05, 0)
}
