// Package documenttest makes small PDFs and EPUBs for tests.
package documenttest

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"
)

// BookFiles returns the members of an EPUB 3 called Knots, whose chapters have these bodies of XHTML.
// Chapter n is "OPS/part n.xhtml", and has the title "Chapter n".
func BookFiles(chapters ...string) map[string]string {
	files := map[string]string{
		"mimetype":               "application/epub+zip",
		"META-INF/container.xml": `<container><rootfiles><rootfile full-path="OPS/book.opf"/></rootfiles></container>`,
	}
	var items, spine, contents string
	for i, body := range chapters {
		n := i + 1
		files[fmt.Sprintf("OPS/part %d.xhtml", n)] = `<html xmlns="http://www.w3.org/1999/xhtml"><head><title/></head><body>` + body + `</body></html>`
		items += fmt.Sprintf(`<item id="c%d" href="part%%20%[1]d.xhtml" media-type="application/xhtml+xml"/>`, n)
		spine += fmt.Sprintf(`<itemref idref="c%d"/>`, n)
		contents += fmt.Sprintf(`<li><a href="part%%20%d.xhtml">Chapter %[1]d</a></li>`, n)
	}
	files["OPS/nav.xhtml"] = `<html><body><nav epub:type="toc"><ol>` + contents + `</ol></nav></body></html>`
	files["OPS/book.opf"] = `<package xmlns="http://www.idpf.org/2007/opf" xmlns:dc="http://purl.org/dc/elements/1.1/">
<metadata><dc:title>Knots</dc:title><dc:language>en</dc:language></metadata>
<manifest><item id="nav" href="nav.xhtml" properties="nav" media-type="application/xhtml+xml"/>` + items + `</manifest>
<spine>` + spine + `</spine></package>`
	return files
}

// EPUB returns the book that BookFiles describes.
func EPUB(chapters ...string) []byte { return Zip(BookFiles(chapters...)) }

// Zip returns a zip file of these members.
func Zip(files map[string]string) []byte {
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	// Writing to memory cannot fail.
	for _, name := range slices.Sorted(maps.Keys(files)) {
		member, _ := w.Create(name)
		_, _ = io.WriteString(member, files[name])
	}
	_ = w.Close()
	return file.Bytes()
}
