package cli

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/convert"
)

func (a *app) exportCommand() *cobra.Command {
	var output, format string
	cmd := &cobra.Command{
		Use:   "export ARCHIVE -o OUT",
		Short: "Write an archive's files as a zip or tar file",
		Long: `Write an archive's files as a zip or tar file, with their modes, times and links.

OUT's extension decides the format: .zip, .tar, .tar.gz, .tar.xz or .tar.zst. Standard output gets a plain tar.`,
		Example: `  sheaf export manual.html -o manual.zip
  sheaf export docs.run -o - | tar -tv`,
		Args: needArgs(false, "ARCHIVE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.export(cmd, args[0], output, format)
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to `OUT`, or with - to standard output")
	addChoiceFlag(cmd, &format, "format", "`FORMAT`, where OUT's extension should not decide", convert.Formats...)
	a.addQuietFlag(cmd)
	return cmd
}

func (a *app) export(cmd *cobra.Command, name, output, format string) error {
	if output == "-" {
		format = cmp.Or(format, "tar")
	}
	formats := strings.Join(convert.Formats, ", ")
	format = cmp.Or(format, convert.FormatOf(output))
	switch {
	case output == "":
		return usagef("missing -o OUT")
	case format == "":
		return usagef("the name %s tells no format: give --format, or end it in one of %s", output, formats)
	case !slices.Contains(convert.Formats, format):
		return usagef("unknown format %q: choose from %s", format, formats)
	}
	if err := refuseSame(output, name); err != nil {
		return err
	}
	return a.withArchive(cmd, name, func(from *archive.Archive) error {
		defer a.startProgress("exporting")()
		return a.writeFile(cmd.Context(), output, 0o666, func(ctx context.Context, w io.Writer) error {
			return convert.Export(ctx, w, format, from, a.progress.set, a.warn)
		})
	})
}
