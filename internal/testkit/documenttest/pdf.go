package documenttest

import (
	"fmt"
	"strings"
)

// PDF returns a file with a page for each text, which is ASCII. As in what office programs write, all pages share one
// dictionary of resources. Each page draws its text by a form in that dictionary, and links to the first page.
func PDF(texts ...string) []byte {
	const firstPage, objectsAPage = 4, 3
	var kids, forms string
	var pages []string
	for i, text := range texts {
		page := firstPage + objectsAPage*i
		kids += fmt.Sprintf("%d 0 R ", page)
		forms += fmt.Sprintf("/X%d %d 0 R", i, page+2)
		lines := "(" + strings.ReplaceAll(text, "\n", ")'(") + ")'"
		pages = append(pages,
			fmt.Sprintf("<</Type/Page/Parent 2 0 R/Resources 3 0 R/Contents %d 0 R"+
				"/Annots[<</Type/Annot/Subtype/Link/Rect[0 0 9 9]/Dest[%d 0 R/Fit]>>]>>", page+1, firstPage),
			Stream("", fmt.Sprintf("/X%d Do", i)),
			Stream("/Type/XObject/Subtype/Form/BBox[0 0 600 800]/Resources 3 0 R", "BT/F 12 Tf 14 TL 50 750 Td"+lines+" ET"))
	}
	return Objects(append([]string{
		"<</Type/Catalog/Pages 2 0 R>>",
		fmt.Sprintf("<</Type/Pages/MediaBox[0 0 600 800]/Kids[%s]/Count %d>>", kids, len(texts)),
		"<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>/XObject<<" + forms + ">>>>",
	}, pages...)...)
}

// Stream returns a stream object with more entries in its dictionary.
func Stream(entries, data string) string {
	return fmt.Sprintf("<<%s/Length %d>>stream\n%s\nendstream", entries, len(data), data)
}

// Objects returns a PDF of these objects, which are numbered from 1. The first is the catalog.
func Objects(objects ...string) []byte {
	file, table := []byte("%PDF-1.7\n"), "0000000000 65535 f \n"
	for i, object := range objects {
		table += fmt.Sprintf("%010d 00000 n \n", len(file))
		file = fmt.Appendf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Appendf(file, "xref\n0 %d\n%strailer<</Size %[1]d/Root 1 0 R>>\nstartxref\n%[3]d\n%%%%EOF\n", len(objects)+1, table, len(file))
}
