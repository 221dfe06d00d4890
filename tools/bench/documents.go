package main

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/document/pdf"
)

// maxMissed is the share of pdftotext's words that the kept text may lack.
const maxMissed = 0.03

// scriptSamples are model-written.
var scriptSamples = [][2]string{
	{"Cyrillic", "Прежде чем выйти в море, проверьте все узлы на парусах."},
	{"Greek", "Πριν βγείτε στη θάλασσα, ελέγξτε όλους τους κόμπους."},
	{"Hebrew", "לפני היציאה לים יש לבדוק את כל הקשרים ולרשום את מזג האוויר."},
	{"Arabic", "قبل الخروج إلى البحر يجب فحص جميع العقد وكتابة حالة الطقس في الدفتر."},
	{"Devanagari", "समुद्र में जाने से पहले सभी गाँठों की जाँच कीजिए और मौसम किताब में लिखिए।"},
	{"Tamil", "கடலுக்குச் செல்லும் முன் எல்லா முடிச்சுகளையும் சரிபார்க்கவும்."},
	{"Thai", "ก่อนออกทะเล ให้ตรวจเงื่อนทุกเงื่อน และจดสภาพอากาศลงในสมุด"},
	{"Japanese", "海に出る前に、ロープの結び目をすべて確かめて、天気を日誌に書いてください。"},
	{"Korean", "바다로 나가기 전에 모든 매듭을 확인하고 날씨를 일지에 적어야 합니다."},
}

func (b *bench) documents() {
	b.figure("`list` of a small archive, which starts no PDFium", func() row {
		small := b.releasePacked(b.newFolder("small", []byte("text\n")), ".sheaf")
		return b.race(cmd(b.sheaf, "list", small), releasePeer, cmd(b.release(), "list", small)).within(1.15, 1)
	})
	for _, f := range b.inputs {
		if largest := slices.MaxFunc(f.files, func(a, b file) int { return cmp.Compare(a.size, b.size) }); pdf.Is(largest.name) {
			b.figure(f.name+": words of `pdftotext` that their page lacks", func() row { return b.missedWords(f) })
			b.figure(f.name+": three pages of `"+largest.name+"`", func() row { return b.threePages(f, largest.name) })
		}
	}
	if !slices.ContainsFunc(b.inputs, func(f *folder) bool { return f.name == "pdf" }) {
		return
	}
	for _, sample := range scriptSamples {
		b.figure(sample[0]+" printed by Chromium: words that their page lacks", func() row {
			page := b.newFolder("page.html", []byte(`<meta charset="utf-8">`+strings.Repeat(`<p dir="auto">`+sample[1], 20)))
			out := b.fresh("printed.pdf")
			b.run(cmd(tool("chromium"), "--headless", "--no-sandbox", "--disable-background-networking", "--disable-component-update",
				"--user-data-dir="+b.fresh("profile"), "--no-pdf-header-footer", "--print-to-pdf="+out, "file://"+page.join("page.html")))
			return b.missedWords(scanFolder(filepath.Dir(out)))
		})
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
				if words++; !strings.Contains(kept[i+1], word) {
					missed++
				}
			}
		}
	}
	if words == 0 {
		check(lacking("a font for this script (Debian: fonts-noto-core, fonts-noto-cjk)"))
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
