package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/internal/convert"
)

// packUnpacked packs what is inside a zip or tar file. The path "-" is standard input.
func (a *app) packUnpacked(cmd *cobra.Command, paths []string, f *packFlags, pack func(fs.FS) error) error {
	in, name := os.Stdin, "standard input"
	switch {
	case len(paths) > 1:
		return usagef("--unpack takes one zip or tar file, not %d", len(paths))
	case f.name == "":
		return usagef("missing -o OUT")
	case paths[0] != "-":
		var err error
		in, err = os.Open(paths[0])
		if err != nil {
			return err
		}
		defer in.Close() //nolint:errcheck // only read
		if info, err := in.Stat(); err == nil && info.IsDir() {
			return usagef("%s is a folder: pack it without --unpack", paths[0])
		}
		name = paths[0]
	case isTerminal(in):
		return usagef("standard input is a terminal: pipe a zip or tar file into it")
	}
	tree, err := convert.Unpack(cmd.Context(), in, convert.Options{Encoding: f.packOnly.Encoding, Notice: func(notice string) { a.warn(name + ": " + notice) }})
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return errors.Join(pack(tree), tree.Close())
}
