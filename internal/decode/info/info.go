// Package info describes an archive, in the same words for the command, the stubs, the reader and the server.
package info

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Totals counts what an archive holds. A symbolic link is not a file, and a view is nothing at all.
type Totals struct {
	Files, Folders, Links, Pages int64
	Bytes                        int64 // of the files
}

// Total counts entries.
func Total(entries []container.Entry) (t Totals) {
	for i := range entries {
		switch e := &entries[i]; {
		case e.IsView():
		case e.Kind == container.Folder:
			t.Folders++
		case e.Kind == container.Link:
			t.Links++
		default:
			t.Files++
			t.Bytes += e.Size
			if e.Kind == container.Text {
				t.Pages += int64(len(e.Pieces))
			}
		}
	}
	return t
}

// String gives, for example, "2 files, 1 folder, 0 links; 5 pages of text".
func (t Totals) String() string {
	return Count(t.Files, "file") + ", " + Count(t.Folders, "folder") + ", " + Count(t.Links, "link") + "; " +
		Count(t.Pages, "page") + " of text"
}

// Contents sums up what was extracted or checked, as in "2 files, 1 link, 300 bytes". It names links only if there are any.
func (t Totals) Contents() string {
	line := Count(t.Files, "file") + ", "
	if t.Links > 0 {
		line += Count(t.Links, "link") + ", "
	}
	return line + Count(t.Bytes, "byte")
}

// Describe calls row for each fact about an archive whose whole file has the given size.
// A label is padded to one width. Values are the user's text, to be escaped. That of the licence, the last, is prose.
func Describe(a *container.Archive, entries []container.Entry, fileSize int64, row func(label, value string, prose bool)) {
	line := func(label, value string) {
		if value != "" {
			row(label, value, false)
		}
	}
	size := a.End - a.Start
	line("title:     ", a.Title)
	line("starts at: ", a.StartPage)
	line("site:      ", a.SiteURL)
	line("format:    ", "version "+wire.Decimal(container.Version))
	line("holds:     ", Total(entries).String())
	if a.Partial {
		line("clone:     ", "a part of another archive")
	}
	line("update of: ", a.BaseName)
	line("runs:      ", a.Run)
	line("into:      ", a.Destination)
	line("app:       ", words(a.App))
	line("original:  ", Count(a.Size, "byte"))
	line("container: ", Count(size, "byte")+", "+ratio(size, a.Size)+" of the original")
	// A clone that the reader has saved is gzipped, and so may be smaller than its container.
	line("extractor: ", Count(max(0, fileSize-size), "byte"))
	if a.License != "" {
		row("licence:\n", a.License, true)
	}
}

// DescribeApp adds the facts that only an app has. They are apart since no extractor shows them.
func DescribeApp(h *container.Header, row func(label, value string, prose bool)) {
	for _, command := range h.Commands {
		all := container.CommandWords(command)
		row("command:   ", all[0]+"="+words(all[1:]), false)
	}
	for _, variable := range h.Env {
		row("variable:  ", variable, false)
	}
	if h.Libraries != "" {
		row("libraries: ", h.Libraries, false)
	}
}

func words(all []string) (line string) {
	for i, word := range all {
		if i > 0 {
			line += " "
		}
		if needsQuotes(word) {
			word = "'" + word + "'"
		}
		line += word
	}
	return line
}

// needsQuotes reports whether a reader could not otherwise see where a word starts and ends.
func needsQuotes(word string) bool {
	for i := range len(word) {
		if word[i] == ' ' {
			return true
		}
	}
	return word == ""
}

// ratio spells part over whole to three places.
func ratio(part, whole int64) string {
	whole = max(1, whole)
	thousandths := (1000*part + whole/2) / whole
	return wire.Decimal(thousandths/1000) + "." + wire.Decimal(1000 + thousandths%1000)[1:]
}

// Count spells a number of things, as in "1 file" and "1,024 files".
//
//go:noinline
func Count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	spelled := " " + noun
	for ; n >= 1000; n /= 1000 {
		spelled = "," + wire.Decimal(1000 + n%1000)[1:] + spelled
	}
	return wire.Decimal(n) + spelled
}
