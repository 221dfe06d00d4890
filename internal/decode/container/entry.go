package container

// Kind says what an entry is.
type Kind uint8

// The kinds of entry. Text and Binary are both regular files; only Text has pages.
const (
	Text Kind = iota
	Binary
	Folder
	Link
)

// Entry is one name in the directory.
type Entry struct {
	// Name is a slash-separated path of any bytes. Reading does not vet it: see SafeName.
	Name    string
	Target  string // of a Link
	Pieces  []Piece
	Size    int64 // the sum of the pieces' sizes
	Seconds int64 // modification time, since 1970
	Nanos   uint32
	Mode    uint16 // Unix permission bits, 0o777 at most
	Kind    Kind
	Traits  Traits
}

// ViewPrefix starts the name of an entry that is no file of the user's: the HTML rendering of the
// Markdown file that the rest of the name gives. Views sort first and are never listed or extracted.
const ViewPrefix = "\x00"

// IsView reports whether the entry's name starts with ViewPrefix.
func (e *Entry) IsView() bool { return e.Name != "" && e.Name[0] == ViewPrefix[0] }

// Span is a run of whole records. Its offset counts from the start of the content.
type Span struct {
	Offset int64
	Length int
}

// Piece is a part of a file that decodes on its own: a page of a Text entry, or a chunk of a Binary one.
// Equal files have equal pieces.
type Piece struct {
	Span
	// Dictionary holds the records that a page depends on. It may be empty.
	Dictionary Span
	// If Inner is not 0, Span is one bundle, and the piece's records are Inner bytes at Skip in what it decodes to.
	Skip, Inner int
	Size        int // bytes that the piece extracts to
	Number      int // of a page, from 1. A clone keeps the numbers, so there may be gaps.
	Line        int // of the extracted file, from 1, in which a page starts
}

// SafeName reports whether a name stays inside the folder that it is extracted to, on a Unix system:
// it has no NUL, and no element that is empty, "." or "..".
func SafeName(name string) bool {
	start := 0
	for i := 0; i <= len(name); i++ {
		if i < len(name) && name[i] == 0 {
			return false
		}
		if i == len(name) || name[i] == '/' {
			if element := name[start:i]; element == "" || element == "." || element == ".." {
				return false
			}
			start = i + 1
		}
	}
	return true
}

// Listed returns the line for one of the sorted entries in a list of names, or "" if it has none.
// A folder is listed only if nothing else shows that it is there.
func Listed(entries []Entry, i int) string {
	e := &entries[i]
	switch {
	case e.IsView():
		return ""
	case e.Kind != Folder:
		return e.Name
	}
	folder := e.Name + "/"
	for i < len(entries) && entries[i].Name < folder {
		i++
	}
	if i < len(entries) && len(entries[i].Name) > len(folder) && entries[i].Name[:len(folder)] == folder {
		return ""
	}
	return folder
}
