// Package htmlpage puts the web reader in front of a container, to make an HTML file that opens itself.
// It is apart from htmlfile so that programs that only read such files do not link the reader.
package htmlpage

import (
	_ "embed"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/wrap/htmlfile"
	"github.com/sheaf/sheaf/internal/wrap/variant"
	"github.com/sheaf/sheaf/stub"
)

// The reader fills the same template when it saves a clone.
//
//go:embed page.html
var template string

// Write writes the page, with the smallest reader that has the decoders which the container needs.
// It refuses a container past htmlfile.MaxSize before it writes anything.
func Write(w io.Writer, title string, needs container.Needs, content *io.SectionReader) error {
	head, err := Head(title, needs)
	if err != nil {
		return err
	}
	return htmlfile.Write(w, head, content)
}

// Head returns the reader, as htmlfile.Write takes it.
func Head(title string, needs container.Needs) ([]byte, error) {
	boot, noBoot := stub.File("web-boot.js")
	shell, noShell := stub.File("web-shell.js.gz")
	decoder, noDecoder := variant.Web(needs)
	if err := errors.Join(noBoot, noShell, noDecoder); err != nil {
		return nil, err
	}
	// The page is one line of ASCII, so that no change of line ends or of the encoding alters it.
	head := strings.NewReplacer(
		"{{title}}", escape(title),
		"{{assets}}", string(htmlfile.AppendComment(htmlfile.AppendComment(nil, shell), decoder)),
		"{{sizes}}", fmt.Sprint(len(shell), len(decoder)),
		"{{boot}}", string(boot),
	).Replace(strings.Join(strings.Fields(template), " "))
	return []byte(head), nil
}

// escape spells text in printable ASCII, with no character that is markup.
func escape(text string) string {
	var escaped strings.Builder
	for _, r := range text {
		if r < ' ' || r > '~' || strings.ContainsRune("&<>", r) {
			fmt.Fprintf(&escaped, "&#%d;", r)
		} else {
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}
