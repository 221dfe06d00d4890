package cli

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
)

type packFlags struct {
	builder.Options
	output
	licenseFile string
	iconFile    string
	searchable  bool
	encrypt     bool
	unpack      bool
}

func (a *app) packCommand() *cobra.Command {
	f := packFlags{Options: builder.Options{Codec: builder.Phrase, Level: builder.Default, Blobs: builder.Auto}}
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
	addChoiceFlag(cmd, &f.Codec, "codec", "the `CODEC` for text", "phrase", "classic")
	addLevelFlag(cmd, &f.Level)
	addChoiceFlag(cmd, &f.Blobs, "blobs", "the `CODEC` for all but text", "auto", "zstd", "xz", "store")
	flags.StringVar(&f.Title, "title", "", "name the archive `TEXT`")
	flags.StringArrayVar(&f.Exclude, "exclude", nil, "leave out what matches `GLOB`, at any depth if it has no slash; may be repeated")
	flags.BoolVar(&f.Follow, "follow", false, "store what symbolic links lead to")
	flags.BoolVar(&f.unpack, "unpack", false, "store what is inside PATH, a zip or tar file; - is standard input")
	flags.StringVar(&f.Encoding, "encoding", "", "the charset `NAME` of text that is not UTF-8 and declares none, and of such names with --unpack (default: told from the text)")
	flags.StringVar(&f.Run, "run", "", "make an installer, which runs `COMMAND` among the extracted files")
	flags.StringVar(&f.App, "app", "", "make a single-file app, which becomes the packed `PROGRAM`; in arguments after it, {app} is its folder")
	flags.StringVar(&f.iconFile, "icon", "", "give a Windows executable the icon in `FILE`.ico")
	flags.BoolVar(&f.searchable, "searchable", false, "keep the text of PDFs and EPUBs for search (default true for html)")
	flags.BoolVar(&f.encrypt, "encrypt", false, "encrypt it with a passphrase, which is asked for twice")
	flags.Var((*percentage)(&f.Recovery), "recovery", "add `PERCENT` of data by which 'sheaf repair' can undo as much damage")
	flags.StringVar(&a.baseName, "base", "", "make an update, which holds only what the archive `OLD` lacks")
	flags.StringVar(&f.licenseFile, "license", "", "ask consent to the text of `FILE` before extracting")
	a.addQuietFlag(cmd)
	return cmd
}

func addLevelFlag(cmd *cobra.Command, level *builder.Level) {
	addChoiceFlag(cmd, level, "level", "the `LEVEL` of effort", "fast", "default", "best")
}

func (a *app) pack(cmd *cobra.Command, paths []string, f *packFlags) error {
	if err := refuseSame(f.name, append(paths, f.licenseFile, f.iconFile, a.baseName, a.passphrases.file)...); err != nil {
		return err
	}
	if f.licenseFile != "" {
		text, err := os.ReadFile(f.licenseFile)
		if err != nil {
			return err
		}
		if f.License = string(text); f.License == "" {
			return fmt.Errorf("%s: the licence is empty", f.licenseFile)
		}
	}
	if f.iconFile != "" {
		var err error
		if f.Icon, err = os.ReadFile(f.iconFile); err != nil {
			return err
		}
	}
	if cmd.Flags().Changed("searchable") {
		f.Searchable = &f.searchable
	}
	base, err := a.openBase(cmd.Context())
	if err != nil {
		return err
	}
	f.Base, f.BaseName = (*format.Archive)(base), servedName(a.baseName)
	if f.Passphrase, err = a.passphrases.forOutput(f.encrypt); err != nil {
		return err
	}
	if f.unpack {
		return a.packUnpacked(cmd, paths, f)
	}
	in, err := newInputs(paths, f.name)
	if err != nil {
		return err
	}
	return a.packFiles(cmd, in, f)
}

func (a *app) packFiles(cmd *cobra.Command, fsys fs.FS, f *packFlags) error {
	f.Target, f.TempDir, f.Warn, f.Progress = f.chosenTarget(), f.tempDir(), a.warn, a.progress.set
	return a.writeArchive(cmd, &f.output, "packing", func(ctx context.Context, w io.Writer) (builder.Summary, error) {
		return builder.Pack(ctx, w, fsys, f.Options)
	})
}
