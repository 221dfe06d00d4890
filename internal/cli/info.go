package cli

import (
	"fmt"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/info"
	"github.com/sheaf/sheaf/internal/extract"
)

func (a *app) infoCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "info ARCHIVE",
		Short:   "Describe an archive, with its bytes by record type",
		Example: "  sheaf info docs.run\n  sheaf info docs.run --json",
		Args:    needArgs(false, "ARCHIVE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.withArchive(cmd, args[0], func(opened *archive.Archive) error {
				return a.info(opened, asJSON)
			})
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func (a *app) info(opened *archive.Archive, asJSON bool) error {
	description, err := (*format.Archive)(opened).Describe()
	if err != nil {
		return err
	}
	signed, err := a.noteOfSignature(opened.File())
	if err != nil {
		return err
	}
	if asJSON {
		return a.printJSON(struct {
			*format.Description
			Signature *signatureNote `json:"signature,omitempty"`
		}{description, signed})
	}
	entries, err := opened.Entries()
	if err != nil {
		return err
	}
	// These lines are worded where the executables, the reader and the server get them too.
	row := func(label, value string, prose bool) {
		fmt.Fprintf(a.out, "%s%s\n", label, extract.AppendEscaped(nil, value, prose))
	}
	info.Describe(opened.Container(), entries, description.TotalBytes, row)
	info.DescribeApp(&opened.Container().Header, row)
	if signed != nil {
		row("signature: ", signed.String(), false)
	}
	const columns = "%4v  %-18s %9s %14s\n"
	fmt.Fprintf(a.out, "\n"+columns, "type", "record", "count", "bytes")
	for _, r := range description.Records {
		fmt.Fprintf(a.out, columns, r.Type, r.Name, humanize.Comma(r.Count), humanize.Comma(r.Bytes))
	}
	return nil
}
