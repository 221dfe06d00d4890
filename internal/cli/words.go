package cli

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/words/wordlist"
)

func (a *app) wordsCommand() *cobra.Command {
	var o output
	var edit builder.EditOptions
	var flags optionFlags
	var clipped bool
	cmd := &cobra.Command{
		Use:   "words ARCHIVE [PREFIX]",
		Short: "Print an archive's words, or look up and edit a packed list",
		Long: `Print the words of an archive, one a line, or those that start with PREFIX in any case.

If the archive is a sorted list, they are its entries, and only the blocks that can hold PREFIX are decoded.
With --add and --remove, write a copy of the archive in which only the blocks that change are coded again.
Like a clone, it keeps all that its source has unless a flag says otherwise.`,
		Example: `  sheaf pack /usr/share/dict/words -o words.sheaf
  sheaf words words.sheaf abdom --clipped
  sheaf words words.sheaf --add quagga --remove zebra -o new.sheaf
  sheaf words manual.html vacu`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 1 {
				return needArgs(false, "ARCHIVE", "PREFIX")(cmd, args)
			}
			return needArgs(false, "ARCHIVE")(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			switch editing := len(edit.Add)+len(edit.Remove) > 0; {
			case editing && (len(args) > 1 || clipped):
				return usagef("--add and --remove go with neither PREFIX nor --clipped: give each word its own flag")
			case editing:
				return a.editList(cmd, args[0], &o, &flags, edit)
			case o != output{} || edit.Name != "":
				return usagef("-o, --for and --name go with --add or --remove")
			case flags.firstGiven() != "":
				return usagef("--%s goes with --add or --remove", flags.firstGiven())
			}
			return a.withArchive(cmd, args[0], func(opened *archive.Archive) error {
				return a.printWords(cmd.Context(), opened, append(args, "")[1], clipped)
			})
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().BoolVar(&clipped, "clipped", false, "print only the letters that differ from the word above, in their columns")
	cmd.Flags().StringArrayVar(&edit.Add, "add", nil, "add `WORD` to the list, in its place (repeatable)")
	cmd.Flags().StringArrayVar(&edit.Remove, "remove", nil, "remove `WORD` from the list (repeatable)")
	cmd.Flags().StringVar(&edit.Name, "name", "", "edit the list `NAME`, where the archive has several")
	o.addFlags(cmd)
	flags.declare(cmd)
	a.addQuietFlag(cmd)
	return cmd
}

func (a *app) printWords(ctx context.Context, opened *archive.Archive, prefix string, clipped bool) error {
	show, above := shown(), ""
	for word, err := range wordlist.Words(ctx, opened, prefix) {
		if err != nil {
			return err
		}
		line := show(word)
		if clipped {
			line = wordlist.Clip(show(above), line)
		}
		if _, err := a.out.WriteString(line + "\n"); err != nil {
			return err
		}
		above = word
	}
	if above == "" {
		return errSilent
	}
	return nil
}

func (a *app) editList(cmd *cobra.Command, name string, o *output, flags *optionFlags, edit builder.EditOptions) error {
	if err := refuseSame(o.name, append(flags.fileNames(), name, a.passphrases.file)...); err != nil {
		return err
	}
	edit.Target, edit.TempDir, edit.Warn = o.chosenTarget(), o.tempDir(), a.warn
	err := a.withArchive(cmd, name, func(from *archive.Archive) (err error) {
		edit.Adjust, err = flags.read(&a.passphrases)
		if err != nil {
			return err
		}
		return a.writeArchive(cmd, o, "editing", func(ctx context.Context, w io.Writer) (builder.Summary, error) {
			return builder.EditList(ctx, w, (*format.Archive)(from), edit)
		})
	})
	if errors.Is(err, wordlist.ErrManyLists) {
		return withHint(err, "choose one with --name NAME")
	}
	return err
}
