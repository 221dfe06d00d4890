// Package htmlpage puts the web reader in front of a container, to make an HTML file that opens itself.
// It is apart from htmlfile so that programs that only read such files do not link the reader.
package htmlpage

import (
	_ "embed"
	"errors"
	"fmt"
	"html"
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
	boot, noBoot := stub.File("web-boot.js")
	shell, noShell := stub.File("web-shell.js.gz")
	decoder, noDecoder := variant.Web(needs)
	if err := errors.Join(noBoot, noShell, noDecoder); err != nil {
		return err
	}
	head := strings.NewReplacer(
		"{{title}}", html.EscapeString(strings.ToValidUTF8(title, "\ufffd")),
		"{{assets}}", string(htmlfile.AppendComment(htmlfile.AppendComment(nil, shell), decoder)),
		"{{sizes}}", fmt.Sprint(len(shell), len(decoder)),
		"{{boot}}", string(boot),
	).Replace(strings.TrimSpace(template))
	return htmlfile.Write(w, []byte(head), content)
}
