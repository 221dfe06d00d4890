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

// WriteReader writes a page with no container, which opens any output of sheaf: the one at a URL,
// which may be relative to the page, or with "" a file that its user picks.
func WriteReader(w io.Writer, title, archive string) error {
	var named string
	if archive != "" {
		named = `<meta id="archive" content="` + strings.ReplaceAll(escape(archive), `"`, "&#34;") + `">`
	}
	head, err := headWith(title, ^container.Needs(0), fullShell, named)
	if err != nil {
		return err
	}
	return htmlfile.Write(w, head, io.NewSectionReader(nil, 0, 0))
}

const plainShell, fullShell = "web-shell.js.gz", "web-shell-all.js.gz"

// Head returns the reader, as htmlfile.Write takes it.
func Head(title string, needs container.Needs) ([]byte, error) {
	if needs&container.NeedPlayer != 0 {
		return headWith(title, needs&^container.NeedPlayer, fullShell, "")
	}
	return headWith(title, needs, plainShell, "")
}

// headWith puts markup before the reader's assets.
func headWith(title string, needs container.Needs, shellFile, markup string) ([]byte, error) {
	scripts, noScripts := stub.File("web-boot.js")
	shell, noShell := stub.File(shellFile)
	decoder, noDecoder := variant.Web(needs)
	if err := errors.Join(noScripts, noShell, noDecoder); err != nil {
		return nil, err
	}
	boot, probe, _ := strings.Cut(string(scripts), "\n")
	// The page is one line of ASCII, so that no change of line ends or of the encoding alters it.
	head := strings.NewReplacer(
		"{{title}}", escape(title),
		"{{assets}}", markup+string(htmlfile.AppendComment(htmlfile.AppendComment(nil, shell), decoder)),
		"{{sizes}}", fmt.Sprint(len(shell), len(decoder)),
		"{{boot}}", boot,
		"{{probe}}", probe,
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
