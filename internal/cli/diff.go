package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/edition"
)

func (a *app) diffCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "List what was added, changed, removed and renamed",
		Long: `List the files that were added, changed, removed and renamed. OLD and NEW are archives, URLs or folders.

Files are compared by their bytes, and links by their targets. If NEW is an update, OLD serves as its base.`,
		Example: "  sheaf diff manual-1.html manual-2.html\n  sheaf diff docs.run docs --json",
		Args:    needArgs(false, "OLD", "NEW"),
		RunE: func(cmd *cobra.Command, args []string) error {
			older, err := a.readEdition(cmd, args[0])
			if err != nil {
				return err
			}
			if a.baseName == "" {
				a.baseName = args[0]
			}
			newer, err := a.readEdition(cmd, args[1])
			if err != nil {
				return err
			}
			if asJSON {
				return a.printJSON(edition.Diff(older, newer))
			}
			a.printChanges(edition.Diff(older, newer))
			return nil
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func (a *app) readEdition(cmd *cobra.Command, name string) (files edition.Files, err error) {
	if isFolder(name) {
		folder, err := newInputs([]string{name})
		if err == nil {
			files, err = edition.OfFolder(cmd.Context(), folder)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return files, nil
	}
	err = a.withArchive(cmd, name, func(opened *archive.Archive) error {
		files, err = edition.OfArchive(cmd.Context(), opened)
		return err
	})
	return files, err
}

func (a *app) printChanges(changes []edition.Change) {
	show := shown()
	for _, c := range changes {
		what := show(c.Name)
		if c.Kind == edition.Renamed {
			what = show(c.From) + " -> " + what
		}
		fmt.Fprintf(a.out, "%-8s %s\n", c.Kind, what)
	}
}
