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
	var asText bool
	cmd := &cobra.Command{
		Use:   "cat ARCHIVE NAME",
		Short: "Print one file, or some of its pages",
		Long: `Print one file, or some of its pages, and decode nothing else.

A page is the text up to a form feed, or else about 64 KiB that end with a line.

With --text it prints the text that search sees, in UTF-8: a web page or Markdown without its markup, or the kept text
of a document such as a PDF. The pages of a document are then its own, as search numbers them.`,
		Example: `  sheaf cat docs.run guide/intro.txt
  sheaf cat book.html book.txt --pages 2-3,7
  sheaf cat docs.sheaf manual.pdf --text --pages 12
  sheaf cat https://example.com/manual.sheaf index.html`,
		Args:              needArgs(false, "ARCHIVE", "NAME"),
		ValidArgsFunction: a.completeNames,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var pages container.Pages
			if cmd.Flags().Changed("pages") {
				pages, err = container.ParsePages(list)
				if err != nil {
					return usageError{err}
				}
			}
			return a.withArchive(cmd, args[0], func(opened *archive.Archive) error { return cat(opened, args[1], pages, asText) })
		},
	}
	cmd.Flags().StringVar(&list, "pages", "", "print only the pages in `LIST`, such as 2-3,7,10-")
	cmd.Flags().BoolVar(&asText, "text", false, "print its visible text, and not its bytes")
	return cmd
}

func cat(a *archive.Archive, name string, pages container.Pages, asText bool) error {
	e, err := extract.FindFile(a.Find, name)
	if err == nil && asText {
		err = a.WriteText(e, pages, system.Stdout().Write)
	} else if err == nil {
		err = a.WithReader(func(r *container.Reader) error { return extract.Print(r, e, pages, system.Stdout().Write) })
	}
	switch {
	case errors.Is(err, extract.ErrAbsent):
		return withHint(fmt.Errorf("%s: %w", name, err), "'sheaf list' shows the names")
	case errors.Is(err, archive.ErrNoText):
		return withHint(fmt.Errorf("%s: %w", name, err), "'sheaf pack --searchable' keeps the text of documents such as PDFs")
	case err != nil && !asText && len(pages) > 0 && e != nil && e.Kind == container.Binary:
		return withHint(fmt.Errorf("%s: %w", name, err), "--text prints the pages of a document such as a PDF")
	case err != nil:
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
