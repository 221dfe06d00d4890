package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/site/choice"
)

func (a *app) cloneCommand() *cobra.Command {
	var targets targetList
	var flags optionFlags
	var options builder.CloneOptions
	cmd := &cobra.Command{
		Use:   "clone ARCHIVE [NAME|GLOB...] -o OUT",
		Short: "Make a new archive of chosen files or pages",
		Long: `Make a new archive of chosen files or pages. It holds no word or name of what was left out.

An HTML or Markdown page brings its images, style sheets, fonts and scripts. Pages of text keep their numbers,
and a PDF is cut to the chosen pages.
With nothing chosen, the clone is the whole archive for another target.
A clone keeps its source's title, icon, recovery data, passphrase and so on, unless a flag says otherwise.
An empty value, or --recovery 0, takes one away.`,
		Example: `  sheaf clone manual.html 'sql-*.html' -o sql.html
  sheaf clone book.run book.txt --pages 2-3,7 -o excerpt.sheaf --copy
  sheaf clone manuals.sheaf refman.pdf --pages 20-22 -o part.sheaf
  sheaf clone docs.run -o docs.exe`,
		Args:              needArgs(true, "ARCHIVE"),
		ValidArgsFunction: a.completeNames,
		RunE: func(cmd *cobra.Command, args []string) error {
			// An empty list means every page, and an unset shell variable should not hand those out.
			if _, err := choice.ParsePages(options.Pages); err != nil && cmd.Flags().Changed("pages") {
				return usageError{err}
			}
			outputs, err := targets.outputs()
			if err != nil {
				return err
			}
			for _, o := range outputs {
				if err := refuseSame(o.name, append(flags.fileNames(), args[0], a.passphrases.file)...); err != nil {
					return err
				}
			}
			options.Names, options.TempDir = args[1:], outputs[0].tempDir()
			options.Warn, options.Progress = a.warn, a.progress.set
			return a.withArchive(cmd, args[0], func(from *archive.Archive) (err error) {
				flags.wantsPlain = options.Decrypt
				options.Adjust, err = flags.read(&a.passphrases)
				if err != nil {
					return err
				}
				return a.writeArchives(cmd, outputs, "cloning", func(ctx context.Context, to []builder.Output) ([]builder.Summary, error) {
					return cloneForEach(ctx, to, (*format.Archive)(from), options)
				})
			})
		},
	}
	cmd.Flags().SortFlags = false
	targets.addFlags(cmd)
	inGroup(cmd, groupFiles, func() {
		cmd.Flags().StringVar(&options.Pages, "pages", "", "keep only the pages in `LIST`, such as 2-3,7,10-")
	})
	flags.declare(cmd)
	inGroup(cmd, groupCoding, func() {
		cmd.Flags().BoolVar(&options.Copy, "copy", false, "copy the coded pages as they are: quicker, and larger")
	})
	inGroup(cmd, groupProtection, func() {
		cmd.Flags().BoolVar(&options.Decrypt, "decrypt", false, "make a plain clone of an encrypted archive")
	})
	cmd.MarkFlagsMutuallyExclusive("encrypt", "decrypt")
	a.addQuietFlag(cmd)
	return cmd
}

func cloneForEach(ctx context.Context, outputs []builder.Output, from *format.Archive, options builder.CloneOptions) (all []builder.Summary, err error) {
	for _, out := range outputs {
		options.Target = out.Target
		summary, err := builder.Clone(ctx, out.Writer, from, options)
		if err != nil {
			return nil, err
		}
		all = append(all, summary)
	}
	return all, nil
}
