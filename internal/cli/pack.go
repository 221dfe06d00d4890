package cli

import (
	"context"
	"errors"
	"io/fs"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
)

type packFlags struct {
	optionFlags
	targetList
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
  sheaf pack app -o setup.run --for linux/arm64 --run ./install.sh --license app/COPYING
  sheaf pack /usr/bin/sqlite3 -o sqlite --app sqlite3 --with-libraries
  sheaf pack docs -o 'docs-{os}-{arch}' --for linux/amd64,darwin/arm64,windows/amd64`,
		Args: needArgs(true, "PATH"),
		RunE: func(cmd *cobra.Command, paths []string) error { return a.pack(cmd, paths, &f) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	f.addFlags(cmd)
	inGroup(cmd, groupFiles, func() {
		flags.BoolVar(&f.packOnly.Follow, "follow", false, "store what symbolic links lead to")
		flags.BoolVar(&f.packOnly.PlainModes, "plain-modes", false, "store every mode as 644 or 755, whatever the umask was")
		flags.BoolVar(&f.unpack, "unpack", false, "store what is inside PATH, a zip or tar file; - is standard input")
		flags.StringVar(&f.packOnly.Encoding, "encoding", "", "the charset `NAME` of text that is not UTF-8 and declares none, and of such names with --unpack (default: told from the text)")
		flags.StringVar(&a.baseName, "base", "", "make an update, which holds only what the archive `OLD` lacks")
	})
	f.declare(cmd)
	inGroup(cmd, groupPrograms, func() {
		flags.BoolVar(&f.packOnly.WithLibraries, "with-libraries", false, "add the shared libraries that the app needs, so that it runs on any Linux")
		flags.StringArrayVar(&f.packOnly.Libraries, "library", nil, "also add the library `NAME`, which the app loads by name; may be repeated")
		flags.StringVar(&f.packOnly.Sysroot, "sysroot", "", "take the libraries from the system whose root is `DIR`")
	})
	a.addQuietFlag(cmd)
	return cmd
}

func (a *app) pack(cmd *cobra.Command, paths []string, f *packFlags) error {
	outputs, err := f.outputs()
	if err != nil {
		return err
	}
	var names []string
	for _, o := range outputs {
		if err := refuseSame(o.name, slices.Concat(paths, f.fileNames(), []string{a.baseName, a.passphrases.file})...); err != nil {
			return err
		}
		names = append(names, o.name)
	}
	if a.trust.isAsked() && a.baseName == "" {
		return usagef("--key checks the signature of a --base: --sign KEY signs the output")
	}
	a.baseIsInput = true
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
	options.Target, options.TempDir, options.Warn, options.Progress = outputs[0].chosenTarget(), outputs[0].tempDir(), a.warn, a.progress.set
	options.Note = func(line string) { a.conclude("%s", line) }
	adjust(&options)
	packFiles := func(fsys fs.FS) error {
		err := a.writeArchives(cmd, outputs, "packing", func(ctx context.Context, to []builder.Output) ([]builder.Summary, error) {
			return builder.PackAll(ctx, to, fsys, options)
		})
		if base != nil && errors.Is(err, builder.ErrOptions) && (base.IsUpdate() || options.Target == builder.HTML) {
			return withHint(err, wholeCloneHint)
		}
		return err
	}
	if f.unpack {
		return a.packUnpacked(cmd, paths, f, packFiles)
	}
	in, err := newInputs(paths, names...)
	if err != nil {
		return err
	}
	return packFiles(in)
}
