package document_test

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/net/html"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/document"
	"github.com/sheaf/sheaf/internal/document/book"
	made "github.com/sheaf/sheaf/internal/testkit/documenttest"
)

func open(name string, file []byte) (*book.Book, error) {
	return document.Open(context.Background(), name, bytes.NewReader(file), int64(len(file)))
}

// read returns a book, and its text with a form feed between the pages.
func read(t *testing.T, name string, file []byte) (*book.Book, string) {
	t.Helper()
	b, err := open(name, file)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	pages, err := document.Text(t.Context(), b)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	checkInert(t, b)
	return b, strings.Join(pages, "\f")
}

// checkInert fails if a rendering has anything that could run or load.
func checkInert(t *testing.T, b *book.Book) {
	t.Helper()
	if !utf8.Valid(b.Rendered) {
		t.Error("the rendering is not UTF-8")
	}
	tags := strings.Fields("html head meta link title body div p h1 h2 h3 h4 h5 h6 ul ol li dl dt dd table caption figcaption tr td th aside " +
		"blockquote pre a img br hr span b strong i em u s del sub sup code ruby rt rp")
	attributes := strings.Fields("lang charset name content rel dir id class data-t alt colspan rowspan href src")
	for _, chapter := range b.Chapters {
		page, err := b.Read(chapter.Path)
		if err != nil {
			t.Fatal(err)
		}
		for token := range book.Tokens(page) {
			if token.Type != html.TextToken && !slices.Contains(tags, token.Data) {
				t.Errorf("it has %s", token)
			}
			for _, a := range token.Attr {
				isLink := token.Data == "a" && a.Key == "href"
				loads := !isLink && (a.Key == "src" || a.Key == "href") && b.Member(a.Val) == nil
				if !slices.Contains(attributes, a.Key) || loads || isLink && strings.HasPrefix(strings.ToLower(a.Val), "javascript:") {
					t.Errorf("it has %s", token)
				}
			}
		}
	}
}

func paragraph(properties, text string) string {
	return "<w:p><w:pPr>" + properties + "</w:pPr><w:r><w:t>" + text + "</w:t></w:r></w:p>"
}

func item(depth int, text string) string {
	return paragraph(fmt.Sprintf(`<w:numPr><w:ilvl w:val="%d"/><w:numId w:val="1"/></w:numPr>`, depth), text)
}

var wordParts = map[string]string{
	"styles.xml": `<w:styles><w:style w:styleId="Titre1"><w:name w:val="heading 1"/></w:style>` +
		`<w:style w:styleId="Own"><w:name w:val="Own"/><w:basedOn w:val="Titre1"/></w:style></w:styles>`,
	"numbering.xml": `<w:numbering><w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:start w:val="3"/><w:lvlText w:val="%1."/></w:lvl>` +
		`<w:lvl w:ilvl="1"><w:numFmt w:val="lowerRoman"/><w:lvlText w:val="%1(%2)"/></w:lvl></w:abstractNum>` +
		`<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num></w:numbering>`,
	"footnotes.xml": `<w:footnotes><w:footnote w:id="2"><w:p><w:t>a note</w:t><w:footnoteReference w:id="2"/></w:p></w:footnote></w:footnotes>`,
	"comments.xml":  `<w:comments><w:comment w:id="2">` + paragraph("", "a comment") + `</w:comment></w:comments>`,
	"header.xml":    "<w:hdr>" + paragraph("", "a header") + "</w:hdr>",
}

var wordBody = paragraph(`<w:pStyle w:val="Own"/>`, "Lease") + item(0, "rent") + item(1, "when") + item(1, "how") + item(0, "repairs") +
	`<w:p><w:r><w:t>in</w:t></w:r><w:del><w:r><w:delText>deleted</w:delText></w:r></w:del><w:moveFrom><w:r><w:t>moved</w:t></w:r></w:moveFrom>` +
	`<w:ins><w:r><w:t>serted</w:t></w:r></w:ins><w:footnoteReference w:id="2"/><w:commentReference w:id="2"/><mc:AlternateContent>` +
	`<mc:Choice><w:txbxContent>` + paragraph("", "a box") + `</w:txbxContent></mc:Choice><mc:Fallback><w:t>twice</w:t></mc:Fallback></mc:AlternateContent></w:p>` +
	`<w:tbl><w:tr><w:tc>` + paragraph("", "&lt;script>") + `</w:tc></w:tr></w:tbl>` +
	`<w:p><w:hyperlink r:id="web"><w:t>web </w:t></w:hyperlink><w:hyperlink r:id="script"><w:t>script</w:t></w:hyperlink></w:p>`

const (
	sheetRows = `<row r="2"><c r="B2" t="s"><v>0</v></c><c s="1"><v>45351</v></c><c r="F2" s="2"><f>1+1</f><v>1234.5</v></c><c t="b"><v>1</v></c></row>`
	textBody  = `<text:tracked-changes><text:deletion><text:p>deleted</text:p></text:deletion></text:tracked-changes><text:h>Lease</text:h>` +
		`<text:list text:style-name="numbered"><text:list-item><text:p>rent</text:p><text:list><text:list-item><text:p>when</text:p></text:list-item>` +
		`</text:list></text:list-item></text:list><text:p>one<text:s/>two<text:note><text:note-citation>1</text:note-citation><text:note-body>` +
		`<text:p>a note</text:p></text:note-body></text:note><office:annotation><dc:date>2020</dc:date><text:p>a comment</text:p></office:annotation>` +
		`<draw:frame><draw:text-box><text:p>a box</text:p></draw:text-box></draw:frame></text:p>`
	spreadsheetBody = `<table:table table:name="Budget"><table:table-row table:number-rows-repeated="2"><table:table-cell table:number-columns-repeated="2" ` +
		`office:value="0.5"><text:p>50%</text:p></table:table-cell><table:table-cell table:number-columns-repeated="16000"/></table:table-row>` +
		`<table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row></table:table>`
	presentationBody = `<draw:page><draw:custom-shape><text:p>later</text:p></draw:custom-shape><draw:frame presentation:class="title"><draw:text-box>` +
		`<text:p>Plans</text:p></draw:text-box></draw:frame><presentation:notes><text:p>Speak slowly</text:p></presentation:notes></draw:page><draw:page/>`
	message = "From: =?iso-8859-1?q?Ren=E9?= <r@example.org>\nSubject: Rent\nContent-Type: multipart/mixed; boundary=m\n\n--m\n" +
		"Content-Type: multipart/alternative; boundary=a\n\n--a\n\nplain\n--a\nContent-Type: text/html; charset=koi8-r\n" +
		"Content-Transfer-Encoding: quoted-printable\n\n<p onclick=3Dx>=D5=DA=\n=C5=CC<script>no</script><img src=3Dhttps://example.org/p.png>" +
		"<style>p{}</style><form><input></form><p hidden>no\n--a--\n--m\nContent-Type: application/pdf; name=bill.pdf\n\nbytes\n--m--\n"
	notebook = `{"cells": [{"cell_type": "markdown", "source": ["# Tides\n", "**High** <script>no</script>"]}, {"cell_type": "code", "source": "a<b",
		"outputs": [{"text": ["10%\r100%\n"]}, {"traceback": ["\u001b[31mError"]}, {"data": {"text/plain": "no", "text/html": "<b>table</b>"}}]}]}`
)

func TestEachKindGivesWhatOneSees(t *testing.T) {
	slide := made.Shape("body", "later") + made.Shape("title", "Plans") + made.Shape("sldNum", "7")
	for _, c := range []struct {
		name        string
		file        []byte
		text, about string
	}{
		{"a.docx", made.DOCX(wordBody, wordParts),
			"Lease\n3. rent\n3(i) when\n3(ii) how\n4. repairs\ninserted\na note\na comment\na box\n<script>\nweb script\na header\n", "Lease\n\n\n"},
		{"a.XLSX", made.XLSX("", sheetRows), "Cover\n\fBudget\nOars 29 February 2024 1,234.50 TRUE\n", "\n\nCover\nBudget\n"},
		{"a.pptx", made.PPTX(slide, ""), "Plans\nlater\nSpeak slowly\n\fSpeak slowly\n", "Plans\n\nSlide 1: Plans\nSlide 2\n"},
		{"a.odt", made.ODF("text", textBody), "Lease\n1. rent\n1.a when\none two\na note\na comment\na box\n", "Lease\n\n\n"},
		{"a.ods", made.ODF("spreadsheet", spreadsheetBody), "Budget\n50% 50%\n50% 50%\n", "\n\nBudget\n"},
		{"a.odp", made.ODF("presentation", presentationBody), "Plans\nlater\nSpeak slowly\n\f", "Plans\n\nSlide 1: Plans\nSlide 2\n"},
		{"a.csv", []byte("\ufeffname;price\r\n\"oar;\r\nlong\";1,5\r\nrope;2,5\r\n"), "name price\noar; long 1,5\nrope 2,5\n", "\n\n\n"},
		{"a.csv", []byte("\xff\xfea\x00\t\x00b\x00\n\x00"), "a b\n", "\n\n\n"},
		{"a.eml", []byte(message), "Rent\nFrom: René <r@example.org>\nузел\nbill.pdf\n", "Rent\n\n\n"},
		{"a.mht", []byte(made.Folder()["a.mhtml"]), "marmot\n", "Burrows\n\n\n"},
		{"a.ipynb", []byte(notebook), "Tides\nHigh\na<b\n100%\nError\ntable\n", "Tides\n\n\n"},
	} {
		b, text := read(t, c.name, c.file)
		if about := document.About(b, strings.Split(text, "\f"), nil); text != c.text || about != c.about {
			t.Errorf("%s has %q and %q,\nwant %q and %q", c.name, text, about, c.text, c.about)
		}
	}
}

func TestPicturesAreShownFromWhereTheyLie(t *testing.T) {
	for name, file := range made.Folder() {
		if name == "a.csv" || name == "a.xlsx" {
			continue
		}
		b, _ := read(t, name, []byte(file))
		if picture, err := b.Read("1.png"); !bytes.Equal(picture, made.Picture) || b.Member("1.png").Rendered {
			t.Errorf("%s: got %q, %v", name, picture, err)
		}
	}
}

func TestLongDocumentsComeInPages(t *testing.T) {
	b, text := read(t, "a.csv", []byte("n,square\n"+strings.Repeat("2,4\n", 1100)))
	about := container.About(document.About(b, []string{""}, nil))
	if label := string(about.Label(3)); strings.Count(text, "\f") != 2 || strings.Count(text, "2 4\n") != 1100 || label != "rows 1001–1101" {
		t.Errorf("it has %d pages, and the third is %q", len(b.Chapters), label)
	}
	section := paragraph(`<w:pStyle w:val="Heading1"/>`, "Part") + paragraph("", strings.Repeat("word ", 4000))
	b, _ = read(t, "a.docx", made.DOCX(`<w:p><w:hyperlink w:anchor="end"><w:t>on</w:t></w:hyperlink></w:p>`+section+section+
		`<w:p><w:bookmarkStart w:name="end"/><w:t>here</w:t></w:p>`, nil))
	first, _ := b.Read("1.html")
	if len(b.Contents) != 2 || b.Contents[1].Path != "2.html" || !bytes.Contains(first, []byte(`href="2.html#a.end"`)) {
		t.Errorf("the contents are %+v, and the first page is %.400s", b.Contents, first)
	}
}

// Each blank cell of each row would take hours, were it looked at.
func TestRepeatedBlankCellsCostNothing(t *testing.T) {
	const sheet = `<table:table table:name="A"><table:table-row table:number-rows-repeated="1000000">` +
		`<table:table-cell office:string-value=" " table:number-columns-repeated="16384"/></table:table-row>` +
		`<table:table-row><table:table-cell><text:p>Last</text:p></table:table-cell></table:table-row></table:table>`
	if _, text := read(t, "a.ods", made.ODF("spreadsheet", sheet)); !strings.Contains(text, "Last") {
		t.Errorf("the text is %q", text)
	}
}

func TestWhatCannotBeReadSaysWhy(t *testing.T) {
	endless := `<table:table><table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="16000"><text:p>` +
		strings.Repeat("x", 20000) + `</text:p></table:table-cell></table:table-row></table:table>`
	for _, c := range []struct {
		name, want string
		file       []byte
	}{
		{"a.doc", "does not read its format", nil},
		{"a.docx", "locked by a password", []byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")},
		{"a.docx", "cut short", made.DOCX("", nil)[:100]},
		{"a.docx", "not a Word document", made.XLSX("", "")},
		{"a.docx", "too deeply", made.DOCX(strings.Repeat("<w:sdt>", 1000), nil)},
		{"a.odt", "locked by a password", made.Zip(map[string]string{"META-INF/manifest.xml": "<m><manifest:encryption-data/></m>"})},
		{"a.ods", "MiB of text", made.ODF("spreadsheet", endless)},
		{"a.eml", "not a message", []byte("no headers\n")},
		{"a.ipynb", "not a notebook", []byte(`{"cells": [`)},
	} {
		if _, err := open(c.name, c.file); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s: got %v, want %s", c.name, err, c.want)
		}
	}
}

func TestTitlesThatProgramsWroteAreNotReal(t *testing.T) {
	for title, want := range map[string]string{
		"Microsoft Word - draft3": "", "paper.dvi": "", "Untitled-2": "", "0042": "", "PowerPoint Presentation": "", " The  lease": "The lease",
	} {
		if got := book.RealTitle(title); got != want {
			t.Errorf("%q gives %q", title, got)
		}
	}
}

// fuzz changes the XML and not the zip file, whose checksums would stop nearly every change.
func fuzz(f *testing.F, name string, pack func(a, b string) []byte, seeds ...string) {
	f.Helper()
	f.Add(seeds[0], seeds[len(seeds)-1])
	f.Fuzz(func(t *testing.T, first, second string) {
		if b, err := open(name, pack(first, second)); err == nil {
			checkInert(t, b)
		}
	})
}

func asIs(a, _ string) []byte { return []byte(a) }

func odf(kind string) func(a, b string) []byte {
	return func(a, _ string) []byte { return made.ODF(kind, a) }
}

func FuzzDOCX(f *testing.F) {
	fuzz(f, "a.docx", func(body, numbering string) []byte {
		parts := maps.Clone(wordParts)
		parts["numbering.xml"] = numbering
		return made.DOCX(body, parts)
	}, wordBody, wordParts["numbering.xml"])
}

func FuzzPPTX(f *testing.F) {
	fuzz(f, "a.pptx", func(a, b string) []byte { return made.PPTX(a, b) }, made.Shape("title", "Plans"), "<a:tbl><a:tr><a:tc/></a:tr></a:tbl>")
}

func FuzzXLSX(f *testing.F) { fuzz(f, "a.xlsx", made.XLSX, sheetRows) }
func FuzzODT(f *testing.F)  { fuzz(f, "a.odt", odf("text"), textBody) }
func FuzzODS(f *testing.F)  { fuzz(f, "a.ods", odf("spreadsheet"), spreadsheetBody) }
func FuzzODP(f *testing.F)  { fuzz(f, "a.odp", odf("presentation"), presentationBody) }
func FuzzCSV(f *testing.F)  { fuzz(f, "a.csv", asIs, "a;\"b\nc\"\n1;2") }
func FuzzMail(f *testing.F) { fuzz(f, "a.eml", asIs, message) }
func FuzzMHTML(f *testing.F) {
	fuzz(f, "a.mht", asIs, "Content-Type: text/html\n\n<h1>a</h1><table><tr><td><a href=x>b<td><img src='data:image/png,c'>")
}
func FuzzNotebook(f *testing.F) { fuzz(f, "a.ipynb", asIs, notebook) }
