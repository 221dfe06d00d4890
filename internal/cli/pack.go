package cli

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
)

type packFlags struct {
	optionFlags
	output
	// packOnly has the options that apply to no clone.
	packOnly builder.Options
	unpack   bool
}

func (a *app) packCommand() *cobra.Command {
	var f packFlags
	cmd := &cobra.Command{
		Use:   "pack PATH... -o OUT",
		Short: "Pack files and folders into an archive",
		Long: `Pack files and folders into an archive. A lone folder is stored by its contents, anything else by its base name.

OUT's extension decides what is made: .html is a page that works offline, .exe a Windows executable,
.sheaf the bare container, and any other name an executable for this machine.

The same files give the same bytes. If SOURCE_DATE_EPOCH is set, no later modification time is stored.`,
		Example: `  sheaf pack docs -o docs.run
  sheaf pack manual -o manual.html --title 'User manual' --exclude '*.map'
  sheaf pack app -o setup.run --for linux/arm64 --run ./install.sh --license app/COPYING`,
		Args: needArgs(true, "PATH"),
		RunE: func(cmd *cobra.Command, paths []string) error { return a.pack(cmd, paths, &f) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	f.addFlags(cmd)
	inGroup(cmd, groupFiles, func() {
		flags.BoolVar(&f.packOnly.Follow, "follow", false, "store what symbolic links lead to")
		flags.BoolVar(&f.unpack, "unpack", false, "store what is inside PATH, a zip or tar file; - is standard input")
		flags.StringVar(&f.packOnly.Encoding, "encoding", "", "the charset `NAME` of text that is not UTF-8 and declares none, and of such names with --unpack (default: told from the text)")
		flags.StringVar(&a.baseName, "base", "", "make an update, which holds only what the archive `OLD` lacks")
	})
	f.declare(cmd)
	a.addQuietFlag(cmd)
	return cmd
}

func (a *app) pack(cmd *cobra.Command, paths []string, f *packFlags) error {
	if err := refuseSame(f.name, slices.Concat(paths, f.fileNames(), []string{a.baseName, a.passphrases.file})...); err != nil {
		return err
	}
	base, err := a.openBase(cmd.Context())
	if err != nil {
		return err
	}
	adjust, err := f.read(&a.passphrases)
	if err != nil {
		return err
	}
	options := f.packOnly
	options.Base, options.BaseName = (*format.Archive)(base), servedName(a.baseName)
	options.Target, options.TempDir, options.Warn, options.Progress = f.chosenTarget(), f.tempDir(), a.warn, a.progress.set
	adjust(&options)
	packFiles := func(fsys fs.FS) error {
		err := a.writeArchive(cmd, &f.output, "packing", func(ctx context.Context, w io.Writer) (builder.Summary, error) {
			return builder.Pack(ctx, w, fsys, options)
		})
		if base != nil && errors.Is(err, builder.ErrOptions) && (base.IsUpdate() || options.Target == builder.HTML) {
			return withHint(err, wholeCloneHint)
		}
		return err
	}
	if f.unpack {
		return a.packUnpacked(cmd, paths, f, packFiles)
	}
	in, err := newInputs(paths, f.name)
	if err != nil {
		return err
	}
	return packFiles(in)
}
