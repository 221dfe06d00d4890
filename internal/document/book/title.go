package book

import (
	"path"
	"slices"
	"strings"
	"unicode"
)

// RealTitle returns the title in a document's properties, or "" if no author wrote it: a program has put in its own words, or
// the name of some file.
func RealTitle(title string) string {
	title = OneLine(title)
	lower := strings.ToLower(title)
	stem := strings.TrimRight(lower, "0123456789 -_")
	placeholders := []string{
		"untitled", "untitled document", "untitled presentation", "untitled spreadsheet", "no title", "title", "unknown", "none", "(anonymous)",
		"document", "word document", "presentation", "powerpoint presentation", "slide", "book", "sheet", "print", "layout", "default",
		"dokument", "unbenannt", "powerpoint-präsentation", "folie", "sans titre", "présentation powerpoint", "diapositive",
		"documento", "sin título", "presentación de powerpoint", "diapositiva", "презентация powerpoint", "powerpoint プレゼンテーション",
		"powerpoint 演示文稿", "about:blank",
	}
	extensions := strings.Fields(".doc .docx .rtf .odt .txt .pdf .dvi .tex .ps .eps .indd .qxd .qxp .xls .xlsx .ppt .pptx .htm .html .cdr .ai .fm .tif .jpg .png .tmp .wpd")
	isFileName := slices.Contains(extensions, path.Ext(lower)) || strings.HasPrefix(lower, "microsoft word - ") ||
		strings.HasPrefix(lower, "microsoft powerpoint - ") || strings.Contains(lower, `:\`)
	if isFileName || slices.Contains(placeholders, stem) || !strings.ContainsFunc(title, unicode.IsLetter) {
		return ""
	}
	return title
}

// Shorten makes a text fit to be a title.
func Shorten(text string) string {
	const maxTitle = 200
	runes := []rune(OneLine(Clean(text[:min(len(text), 8*maxTitle)])))
	if len(runes) > maxTitle {
		return string(runes[:maxTitle-1]) + "…"
	}
	return string(runes)
}

// Clean leaves valid UTF-8 with no control characters but tabs and line feeds.
func Clean(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' || r == '\ufeff' {
			return -1
		}
		return r
	}, text)
}
