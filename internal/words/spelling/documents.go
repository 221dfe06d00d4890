package spelling

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"iter"
	"path"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/search"
	"github.com/sheaf/sheaf/internal/encode/paging"
)

// ErrNotText is the error for a file of other bytes than text.
var ErrNotText = errors.New("not a text file")

// notProse are the extensions of source code and data.
const notProse = "bash bat c cc cfg cjs cmake conf cpp cs css csv go h hpp ini java js json jsx kt lock lua map mjs mk mod " +
	"php pl ps1 py rb rs scss sh sql sum svg swift toml ts tsv tsx xml xsl yaml yml"

// IsDocument reports whether a file that is found in a folder should be checked, by its name.
func IsDocument(name string) bool {
	return !slices.Contains(strings.Fields(notProse), kindOf(name))
}

func kindOf(name string) string { return strings.ToLower(strings.TrimPrefix(path.Ext(name), ".")) }

// textPages yields a file's text as UTF-8 without styles, whatever it was saved as.
func textPages(name string, r io.Reader) iter.Seq2[[]byte, error] {
	const headSize = 64 << 10
	return func(yield func([]byte, error) bool) {
		buffered := bufio.NewReaderSize(r, headSize)
		head, err := buffered.Peek(headSize)
		if err != nil && !errors.Is(err, io.EOF) {
			yield(nil, err)
			return
		}
		kind, _ := paging.Sniff(name, head, "") // only an encoding's name can be wrong
		if !kind.Text && len(head) > 0 {
			yield(nil, ErrNotText)
			return
		}
		for splitter := paging.NewSplitter(buffered, kind); ; {
			page, err := splitter.Next()
			if errors.Is(err, io.EOF) || !yield(page.Text, err) || err != nil {
				return
			}
		}
	}
}

// ReadProse calls visit with each line of a document and its number, without markup and code.
func ReadProse(name string, r io.Reader, visit func(number int, line string)) error {
	whole, filter := filtersFor(name)
	number := 1
	visitLines := func(text []byte) {
		for line := range bytes.Lines(text) {
			filter(line)
			visit(number, string(line))
			if bytes.HasSuffix(line, lineEnd) {
				number++
			}
		}
	}
	var source []byte
	for text, err := range textPages(name, r) {
		switch {
		case err != nil:
			return err
		case whole == nil:
			visitLines(text)
		default:
			source = append(source, text...)
		}
	}
	if whole != nil {
		visitLines(whole(bytes.TrimPrefix(source, []byte("\ufeff"))))
	}
	return nil
}

// filtersFor returns what finds the prose in a whole document, if its kind needs that, and then in each line.
func filtersFor(name string) (whole func([]byte) []byte, each lineFilter) {
	// Sphinx publishes its sources as NAME.rst.txt.
	switch kind := kindOf(strings.TrimSuffix(name, ".txt")); {
	case search.IsHTML(name):
		return htmlProse, func([]byte) {}
	case search.IsMarkdown(name):
		return markdownProse, func([]byte) {}
	case kind == "adoc" || kind == "asciidoc":
		return nil, asciidocFilter()
	case kind == "rst":
		return nil, restFilter()
	case !strings.HasSuffix(name, ".txt") && (kind == "man" || len(kind) == 1 && "1" <= kind && kind <= "9"):
		return nil, roffFilter()
	}
	return nil, plainFilter()
}
