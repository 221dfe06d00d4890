package documenttest

import (
	"encoding/base64"
	"fmt"
	"maps"
	"strings"
)

// Picture is a PNG file of one pixel.
var Picture, _ = base64.StdEncoding.DecodeString("iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==")

// Links returns the relationships of a part. Each is its identifier, its kind and its target, with spaces between.
func Links(links ...string) string {
	var all strings.Builder
	for _, link := range links {
		f := strings.Fields(link)
		fmt.Fprintf(&all, `<Relationship Id="%s" Type="http://example.org/relationships/%s" Target="%s"/>`, f[0], f[1], f[2])
	}
	return "<Relationships>" + all.String() + "</Relationships>"
}

// Office returns an Office Open XML file whose main part is "main.xml". It also has "picture.png".
func Office(main string, more map[string]string) []byte {
	files := map[string]string{
		"_rels/.rels": Links("1 officeDocument main.xml", "2 core-properties core.xml"), "main.xml": main, "picture.png": string(Picture),
	}
	maps.Copy(files, more)
	return Zip(files)
}

// DOCX returns a Word document with this body. Its relationships are "picture" and "web", and those to styles.xml,
// numbering.xml, footnotes.xml, comments.xml and header.xml, which may be among the other parts.
func DOCX(body string, more map[string]string) []byte {
	files := map[string]string{"_rels/main.xml.rels": Links(
		"picture image picture.png", "web hyperlink https://example.org/", "script hyperlink javascript:alert(1)", "1 styles styles.xml",
		"2 numbering numbering.xml", "3 footnotes footnotes.xml", "4 comments comments.xml", "5 header header.xml",
	)}
	maps.Copy(files, more)
	return Office("<w:document><w:body>"+body+"</w:body></w:document>", files)
}

// XLSX returns a workbook with the sheets Cover and Budget, which have these rows. Style 1 is a date, and 2 a price.
// The one shared string is "Oars".
func XLSX(cover, budget string) []byte {
	sheet := func(rows string) string { return "<worksheet><sheetData>" + rows + "</sheetData></worksheet>" }
	return Office(`<workbook><sheets><sheet name="Cover" r:id="a"/><sheet name="Budget" r:id="b"/></sheets></workbook>`, map[string]string{
		"_rels/main.xml.rels": Links("a worksheet a.xml", "b worksheet /b.xml", "1 styles styles.xml", "2 sharedStrings strings.xml"),
		"a.xml":               sheet(cover), "b.xml": sheet(budget), "strings.xml": "<sst><si><r><t>Oa</t></r><r><t>rs</t></r><rPh><t>no</t></rPh></si></sst>",
		"styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="d mmmm yyyy"/></numFmts>` +
			`<cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="4"/></cellXfs></styleSheet>`,
	})
}

// Shape returns a shape of a slide, which is a placeholder of that type.
func Shape(placeholder, text string) string {
	return `<p:sp><p:nvSpPr><p:nvPr><p:ph type="` + placeholder + `"/></p:nvPr></p:nvSpPr><p:txBody><a:p><a:r><a:t>` + text + `</a:t></a:r></a:p></p:txBody></p:sp>`
}

// PPTX returns a presentation whose slides have these shapes. The notes of each are "Speak slowly".
func PPTX(slides ...string) []byte {
	files := map[string]string{"notes.xml": "<p:notes>" + Shape("body", "Speak slowly") + Shape("sldNum", "7") + "</p:notes>"}
	var list string
	var links []string
	for i, shapes := range slides {
		list += fmt.Sprintf(`<p:sldId id="256" r:id="%d"/>`, i)
		links = append(links, fmt.Sprintf("%d slide slide%[1]d.xml", i))
		files[fmt.Sprintf("slide%d.xml", i)] = "<p:sld><p:cSld><p:spTree>" + shapes + "</p:spTree></p:cSld></p:sld>"
		files[fmt.Sprintf("_rels/slide%d.xml.rels", i)] = Links("picture image picture.png", "1 notesSlide notes.xml")
	}
	files["_rels/main.xml.rels"] = Links(links...)
	return Office("<p:presentation><p:sldIdLst>"+list+"</p:sldIdLst></p:presentation>", files)
}

// ODF returns an OpenDocument "text", "spreadsheet" or "presentation" with this body. It has "picture.png", and the list style "numbered".
func ODF(kind, body string) []byte {
	const styles = `<office:automatic-styles><text:list-style style:name="numbered">` +
		`<text:list-level-style-number text:level="1" style:num-format="1" style:num-suffix="."/>` +
		`<text:list-level-style-number text:level="2" style:num-format="a" text:display-levels="2"/></text:list-style></office:automatic-styles>`
	return Zip(map[string]string{
		"content.xml": "<office:document-content>" + styles + "<office:body><office:" + kind + ">" + body + "</office:" + kind + "></office:body></office:document-content>",
		"picture.png": string(Picture),
	})
}

// Folder returns a document of each kind that is rendered. Each has the word "marmot" on its last page, and most have a picture.
func Folder() map[string]string {
	digits := base64.StdEncoding.EncodeToString(Picture)
	const frame = `<draw:frame><draw:image xlink:href="picture.png"/></draw:frame>`
	related := func(page string) string {
		return "Subject: =?utf-8?q?Caf=C3=A9?=\r\nContent-Type: multipart/related; boundary=b\r\n\r\n--b\r\nContent-Type: text/html\r\n" +
			"Content-Transfer-Encoding: base64\r\n\r\n" + base64.StdEncoding.EncodeToString([]byte(page)) + "\r\n--b\r\nContent-Type: image/png\r\n" +
			"Content-ID: <p>\r\nContent-Transfer-Encoding: base64\r\n\r\n" + digits[:40] + "\r\n" + digits[40:] + "\r\n--b--\r\n"
	}
	return map[string]string{
		"a.docx": string(DOCX(`<w:p><w:r><w:t>marmot</w:t><a:blip r:embed="picture"/></w:r></w:p>`, nil)),
		"a.xlsx": string(XLSX(`<row><c t="s"><v>0</v></c></row>`, `<row><c t="inlineStr"><is><t>marmot</t></is></c></row>`)),
		"a.pptx": string(PPTX(Shape("title", "Opening"), Shape("title", "Plans")+Shape("body", "marmot")+`<p:pic><p:blipFill><a:blip r:embed="picture"/></p:blipFill></p:pic>`)),
		"a.odt":  string(ODF("text", "<text:p>marmot"+frame+"</text:p>")),
		"a.ods": string(ODF("spreadsheet", `<table:table table:name="Budget"><table:table-row><table:table-cell><text:p>marmot</text:p>`+frame+
			`</table:table-cell></table:table-row></table:table>`)),
		"a.odp":   string(ODF("presentation", "<draw:page>"+frame+"<draw:custom-shape><text:p>marmot</text:p></draw:custom-shape></draw:page>")),
		"a.csv":   "animal,legs\nmarmot,4\n",
		"a.eml":   related(`<p>marmot<img src="cid:p">`),
		"a.mhtml": related(`<title>Burrows</title><p>marmot<img src="cid:p">`),
		"a.ipynb": `{"cells": [{"cell_type": "code", "source": ["marmot"], "outputs": [{"data": {"image/png": "` + digits + `\n"}}]}]}`,
	}
}
