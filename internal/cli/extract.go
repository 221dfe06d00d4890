package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/salvage"
	"github.com/sheaf/sheaf/internal/archive/selection"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/info"
	"github.com/sheaf/sheaf/internal/extract"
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
				entries, err := opened.Entries()
				if err != nil {
					return err
				}
				return a.extract(cmd.Context(), opened.Container(), entries, args[1:], &f)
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

func (a *app) extract(ctx context.Context, from *container.Archive, entries []container.Entry, names []string, f *extractFlags) error {
	entries, err := selection.Choose(entries, names)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	defer a.startProgress("extracting")()
	a.progress.set(0, info.Total(entries).Bytes)
	job := extract.Job{
		Archive: from, Codecs: archive.Codecs, Entries: entries, Overwrite: f.overwrite,
		Progress: a.progress.add, Warn: a.warn, Stopped: func() bool { return ctx.Err() != nil },
	}
	failures, err := job.Extract(f.target)
	switch {
	case errors.Is(err, extract.ErrStopped):
		return withHint(fmt.Errorf("interrupted; each file in %s is whole", f.target), "to finish, run this again with --overwrite")
	case err != nil:
		return fmt.Errorf("%s: %w", f.target, err)
	case len(failures) > 0:
		return a.reportFailures(failures, f.target)
	}
	a.conclude("extracted %s, into %s", info.Contents(entries), f.target)
	return nil
}

func (a *app) reportFailures(failures []extract.Failure, target string) error {
	var full error
	for _, f := range failures {
		if errors.Is(f.Err, extract.ErrFull) {
			full = fmt.Errorf("%s: %w; each file in %s is whole", f.Name, f.Err, target)
		} else {
			a.warn(f.Name + ": " + f.Err.Error())
		}
	}
	if full != nil {
		return withHint(full, "make room and run this again with --overwrite, or choose another folder with --target")
	}
	has := func(kind error) bool {
		return slices.ContainsFunc(failures, func(f extract.Failure) bool { return errors.Is(f.Err, kind) })
	}
	err := fmt.Errorf("%s left out; the rest is in %s", count(len(failures), "name"), target)
	switch {
	case has(format.ErrDamaged):
		return withHint(err, "--salvage also writes the intact parts of damaged files")
	case has(extract.ErrExists):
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
	plain, err := salvage.Decrypted(src, size, a.passphrases.toOpen(name))
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	found, err := salvage.Find(ctx, plain, plain.Size(), func(update *container.Archive) error { return a.attachBase(cmd, update) })
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if found.Restored > 0 {
		a.warn("restored " + count(found.Restored, "byte") + " of the directory or a dictionary from their parity")
	}
	for _, loss := range found.Losses {
		a.warn("lost: " + loss)
	}
	if err = a.extract(ctx, found.Archive, found.Entries, names, f); err == nil && len(found.Losses) > 0 {
		err = errSilent
	}
	return err
}
