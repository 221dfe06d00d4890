package cli

import (
	"context"
	"io"
	"net/url"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/internal/wrap/htmlpage"
)

func (a *app) readerCommand() *cobra.Command {
	var output, archive string
	cmd := &cobra.Command{
		Use:   "reader -o OUT.html",
		Short: "Write a web page that opens any archive, of any size",
		Long: `Write the reader with no archive inside. It opens any output of sheaf that is picked or dropped on it, and runs none.

With --archive it opens that one from a host, and fetches only what is read. The URL may be relative to the page.
An archive on another host opens if that allows it by CORS.`,
		Example: `  sheaf reader -o open.html
  sheaf reader -o index.html --archive library.sheaf`,
		Args: needArgs(false),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := checkArchiveURL(archive); err != nil {
				return err
			}
			return a.writeFile(cmd.Context(), output, 0o666, func(_ context.Context, w io.Writer) error {
				return htmlpage.WriteReader(w, "sheaf reader", archive)
			})
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to `OUT`, or with - to standard output")
	cmd.Flags().StringVar(&archive, "archive", "", "open the archive at `URL`, and no other")
	a.addQuietFlag(cmd)
	return cmd
}

func checkArchiveURL(archive string) error {
	u, err := url.Parse(archive)
	switch {
	case err != nil:
		return usagef("--archive is no URL: %v", err)
	case u.Scheme != "" && (u.Scheme != "http" && u.Scheme != "https" || u.Host == ""):
		return usagef("--archive takes an http or https URL, or one that is relative to the page, and not %q", archive)
	case u.User != nil:
		return usagef("--archive cannot hold a user or a password: browsers refuse them, and the page would show them to anyone")
	}
	return nil
}
