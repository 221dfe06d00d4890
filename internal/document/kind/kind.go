// Package kind tells documents by their names. It is apart from their parsers, so that asking links none of those.
package kind

import (
	"path"
	"strings"

	"github.com/sheaf/sheaf/internal/site/resolve"
)

// Kind is a kind of document. The zero value is none.
type Kind uint8

// The kinds.
const (
	None Kind = iota
	PDF
	EPUB
	Markdown
	DOCX
	XLSX
	PPTX
	ODT
	ODS
	ODP
	CSV
	Mail
	MHTML
	Notebook
	// Foreign is a document that sheaf knows of, but cannot read.
	Foreign
)

// Of returns the kind that a file's name gives.
func Of(name string) Kind {
	switch {
	case resolve.TypeByName(name) == resolve.PDF:
		return PDF
	case resolve.IsMarkdownName(name):
		return Markdown
	}
	switch strings.ToLower(path.Ext(name)) {
	case ".epub":
		return EPUB
	case ".docx", ".docm", ".dotx", ".dotm":
		return DOCX
	case ".xlsx", ".xlsm", ".xltx", ".xltm":
		return XLSX
	case ".pptx", ".pptm", ".ppsx", ".ppsm", ".potx":
		return PPTX
	case ".odt", ".ott":
		return ODT
	case ".ods", ".ots":
		return ODS
	case ".odp", ".otp":
		return ODP
	case ".csv", ".tsv":
		return CSV
	case ".eml":
		return Mail
	case ".mht", ".mhtml":
		return MHTML
	case ".ipynb":
		return Notebook
	case ".doc", ".xls", ".xlsb", ".ppt", ".pps", ".msg", ".odg", ".vsdx", ".wpd", ".pages", ".numbers", ".xps", ".djvu", ".mobi", ".azw3", ".chm":
		return Foreign
	}
	return None
}

// IsBook reports whether a kind is read in a frame beside its contents. Markdown is instead a page of the site around it.
func (k Kind) IsBook() bool { return k != None && k != Markdown && k != Foreign }
