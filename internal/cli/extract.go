package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/info"
)

type extractFlags struct {
	target             string
	overwrite, salvage bool
}

func (a *app) extractCommand() *cobra.Command {
	var f extractFlags
	cmd := &cobra.Command{
		Use:   "extract ARCHIVE [NAME...] --target DIR",
		Short: "Write the files of an archive into a folder",
		Long: `Write the files of an archive into a folder: all of them, or those chosen by name or glob.

Nothing is written outside that folder or through a symbolic link, and a file gets its name only once it is whole.
An installer's command is never run.`,
		Example: `  sheaf extract docs.run --target docs
  sheaf extract manual.html images 'sql-*.html' --target part
  sheaf extract damaged.run --target rescued --salvage`,
		Args:              needArgs(true, "ARCHIVE"),
		ValidArgsFunction: a.completeNames,
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.target == "" {
				return usagef("--target needs the name of a folder")
			}
			if f.salvage {
				return a.salvage(cmd, args[0], args[1:], &f)
			}
			return a.withArchive(cmd, args[0], func(opened *archive.Archive) error {
				return a.extract(cmd.Context(), (*format.Archive)(opened), args[1:], &f)
			})
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&f.target, "target", ".", "write into `DIR`, which is made if need be")
	cmd.Flags().BoolVar(&f.overwrite, "overwrite", false, "replace files that exist")
	cmd.Flags().BoolVar(&f.salvage, "salvage", false, "write all that is intact in a damaged archive, and list what is lost")
	a.addQuietFlag(cmd)
	cobra.CheckErr(cmd.MarkFlagDirname("target"))
	return cmd
}

// extractable is an archive, or what was saved of one.
type extractable interface {
	Extract(ctx context.Context, folder string, options format.ExtractOptions) (format.Totals, error)
}

func (a *app) extract(ctx context.Context, from extractable, names []string, f *extractFlags) error {
	ctx, stop := interruptible(ctx)
	defer stop()
	defer a.startProgress("extracting")()
	written, err := from.Extract(ctx, f.target, format.ExtractOptions{Names: names, Overwrite: f.overwrite, Progress: a.progress.set, Warn: a.warn})
	if failed, ok := errors.AsType[*format.ExtractError](err); ok {
		return a.reportLeftOut(failed, f.target)
	}
	switch {
	case errors.Is(err, context.Canceled):
		return withHint(fmt.Errorf("interrupted; each file in %s is whole", f.target), "to finish, run this again with --overwrite")
	case err != nil:
		return err
	}
	a.conclude("extracted %s, into %s", info.Totals(written).Contents(), f.target)
	return nil
}

func (a *app) reportLeftOut(failed *format.ExtractError, target string) error {
	var full error
	for _, name := range failed.LeftOut {
		if errors.Is(name, format.ErrDiskFull) {
			full = fmt.Errorf("%s: %w; each file in %s is whole", name.Path, name.Err, target)
		} else {
			a.printError(name)
		}
	}
	if full != nil {
		return withHint(full, "make room and run this again with --overwrite, or choose another folder with --target")
	}
	err := fmt.Errorf("%s left out; the rest is in %s", count(len(failed.LeftOut), "name"), target)
	switch {
	case errors.Is(failed, format.ErrDamaged):
		return withHint(err, "--salvage also writes the intact parts of damaged files")
	case errors.Is(failed, format.ErrExists):
		return withHint(err, "--overwrite replaces what exists")
	}
	return err
}

// salvage succeeds only if no file is lost.
func (a *app) salvage(cmd *cobra.Command, name string, names []string, f *extractFlags) error {
	ctx := cmd.Context()
	src, size, err := a.openSource(ctx, name)
	if err != nil {
		return err
	}
	defer src.Close() //nolint:errcheck // only read
	found, err := format.Salvage(ctx, src, size, format.SalvageOptions{
		Passphrase: a.passphrases.toOpen(name),
		Base: func() (*format.Archive, error) {
			base, err := a.openBase(ctx)
			return (*format.Archive)(base), err
		},
	})
	if err != nil {
		return fmt.Errorf("%s: %w", name, a.withBaseHint(err))
	}
	if found.Restored > 0 {
		a.warn("restored " + count(found.Restored, "byte") + " from its sector parity")
	}
	for _, loss := range found.Losses {
		a.warn("lost: " + loss)
	}
	err = a.extract(ctx, found, names, f)
	if err == nil && len(found.Losses) > 0 {
		err = errSilent
	}
	return err
}
