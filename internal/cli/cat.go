package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/selection"
	"github.com/sheaf/sheaf/internal/decode/container"
)

func (a *app) catCommand() *cobra.Command {
	var list string
	cmd := &cobra.Command{
		Use:   "cat ARCHIVE NAME",
		Short: "Print one file, or some of its pages",
		Long: `Print one file, or some of its pages, and decode nothing else.

A page is the text up to a form feed, or else about 64 KiB that end with a line.`,
		Example: `  sheaf cat docs.run guide/intro.txt
  sheaf cat book.html book.txt --pages 2-3,7
  sheaf cat https://example.com/manual.sheaf index.html`,
		Args:              needArgs(false, "ARCHIVE", "NAME"),
		ValidArgsFunction: a.completeNames,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var pages container.Pages
			if cmd.Flags().Changed("pages") {
				if pages, err = container.ParsePages(list); err != nil {
					return usageError{err}
				}
			}
			return a.withArchive(cmd, args[0], func(opened *archive.Archive) error { return cat(opened, args[1], pages) })
		},
	}
	cmd.Flags().StringVar(&list, "pages", "", "print only the pages in `LIST`, such as 2-3,7,10-")
	return cmd
}

func cat(a *archive.Archive, name string, pages container.Pages) error {
	e, err := a.Resolve(selection.Clean(name), true)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrInvalid) {
		return withHint(fmt.Errorf("%s: not in the archive", name), "'sheaf list' shows the names")
	}
	if err == nil {
		err = a.WithReader(func(r *container.Reader) error { return catEntry(r, e, pages) })
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func catEntry(r *container.Reader, e *container.Entry, pages container.Pages) error {
	if e.Kind == container.Folder {
		return errors.New("it is a folder")
	}
	if err := pages.Check(e); err != nil {
		return err
	}
	for i := range e.Pieces {
		if pages.Has(e.Pieces[i].Number) {
			b, err := r.Bytes(&e.Pieces[i])
			if err != nil {
				return err
			}
			if _, err := os.Stdout.Write(b); err != nil {
				return err
			}
		}
	}
	return nil
}
