package cli

import (
	"fmt"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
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

type description struct {
	Format         int           `json:"format"`
	Title          string        `json:"title"`
	Run            string        `json:"run"`
	App            []string      `json:"app,omitempty"`
	Base           string        `json:"base,omitempty"`
	License        string        `json:"license"`
	Partial        bool          `json:"partial"`
	Files          int64         `json:"files"`
	Folders        int64         `json:"folders"`
	Links          int64         `json:"links"`
	Pages          int64         `json:"pages"`
	OriginalBytes  int64         `json:"original_bytes"`
	ContainerBytes int64         `json:"container_bytes"`
	TotalBytes     int64         `json:"total_bytes"`
	Records        []recordTotal `json:"records"`
}

type recordTotal struct {
	Type  int    `json:"type"`
	Name  string `json:"name"`
	Count int64  `json:"count"`
	Bytes int64  `json:"bytes"`
}

func (a *app) info(opened *archive.Archive, asJSON bool) error {
	c := opened.Container()
	records, err := totalRecords(c)
	if err != nil {
		return err
	}
	entries, err := opened.Entries()
	if err != nil {
		return err
	}
	if asJSON {
		total := info.Total(entries)
		return a.printJSON(description{
			Format: container.Version, Title: c.Title, Run: c.Run, App: c.App, Base: c.BaseName, License: c.License, Partial: c.Partial,
			Files: total.Files, Folders: total.Folders, Links: total.Links, Pages: total.Pages,
			OriginalBytes: c.Size, ContainerBytes: c.End - c.Start, TotalBytes: opened.File().Size(), Records: records,
		})
	}
	info.Describe(c, entries, opened.File().Size(), func(label, value string, prose bool) {
		fmt.Fprintf(a.out, "%s%s\n", label, extract.AppendEscaped(nil, value, prose))
	})
	const columns = "%4v  %-18s %9s %14s\n"
	fmt.Fprintf(a.out, "\n"+columns, "type", "record", "count", "bytes")
	for _, r := range records {
		fmt.Fprintf(a.out, columns, r.Type, r.Name, humanize.Comma(r.Count), humanize.Comma(r.Bytes))
	}
	return nil
}

func totalRecords(c *container.Archive) (records []recordTotal, err error) {
	var tally container.Tally
	err = c.CheckRecords(&tally)
	for t, total := range tally {
		if total.Records > 0 {
			records = append(records, recordTotal{t, container.TypeName(container.Type(t)), total.Records, total.Bytes})
		}
	}
	return records, err
}
