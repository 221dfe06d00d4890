package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/extract"
	"github.com/sheaf/sheaf/internal/extract/system"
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
	e, err := extract.FindFile(a.Find, name)
	if err == nil {
		err = a.WithReader(func(r *container.Reader) error { return extract.Print(r, e, pages, system.Stdout().Write) })
	}
	switch {
	case errors.Is(err, extract.ErrAbsent):
		return withHint(fmt.Errorf("%s: %w", name, err), "'sheaf list' shows the names")
	case err != nil:
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
