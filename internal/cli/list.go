package cli

import (
	"fmt"
	"time"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
)

func (a *app) listCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "list ARCHIVE",
		Short:   "Print the names in an archive, one a line",
		Long:    "Print the names of the files and links in an archive, one a line, and of each empty folder with a slash after it.",
		Example: "  sheaf list docs.run\n  sheaf list docs.run --json",
		Args:    needArgs(false, "ARCHIVE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.withArchive(cmd, args[0], func(opened *archive.Archive) error {
				entries, err := opened.Entries()
				if err != nil {
					return err
				}
				entries = archive.Under(entries, ".")
				if asJSON {
					return a.printJSON(listing(entries))
				}
				show := shown()
				for i := range entries {
					if name := container.Listed(entries, i); name != "" {
						fmt.Fprintln(a.out, show(name))
					}
				}
				return nil
			})
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print each entry's kind, size, mode, time and pages too, as JSON")
	return cmd
}

// listed is an entry in JSON, whose strings cannot hold all names: one that is not UTF-8 comes in base64 too.
type listed struct {
	Name         string `json:"name"`
	NameBase64   []byte `json:"name_base64,omitempty"`
	Kind         string `json:"kind"`
	Size         int64  `json:"size"`
	Mode         string `json:"mode"`
	Modified     string `json:"modified"`
	Pages        int    `json:"pages,omitempty"`
	Target       string `json:"target,omitempty"`
	TargetBase64 []byte `json:"target_base64,omitempty"`
}

var kindNames = [...]string{container.Text: "text", container.Binary: "binary", container.Folder: "folder", container.Link: "link"}

func listing(entries []container.Entry) []listed {
	all := make([]listed, len(entries))
	for i, e := range entries {
		all[i] = listed{
			Name: e.Name, NameBase64: unlessUTF8(e.Name), Kind: kindNames[e.Kind], Size: e.Size, Mode: fmt.Sprintf("%04o", e.Mode),
			Modified: time.Unix(e.Seconds, int64(e.Nanos)).UTC().Format(time.RFC3339Nano),
			Target:   e.Target, TargetBase64: unlessUTF8(e.Target),
		}
		if e.Kind == container.Text {
			all[i].Pages = len(e.Pieces)
		}
	}
	return all
}

func unlessUTF8(s string) []byte {
	if utf8.ValidString(s) {
		return nil
	}
	return []byte(s)
}
