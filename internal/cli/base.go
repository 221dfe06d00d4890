package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/frozen"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/scratch"
)

const wholeCloneHint = "this makes an update whole: sheaf clone UPDATE --base OLD -o WHOLE"

// addBaseFlags gives --base to every command. To pack it means something else, so that has its own.
func (a *app) addBaseFlags(root *cobra.Command) {
	for _, cmd := range root.Commands() {
		if cmd.Flags().Lookup("base") == nil && cmd.Name() != "repair" && cmd.Name() != "reader" {
			cmd.Flags().StringVar(&a.baseName, "base", "", "read an update with the archive or folder `OLD` that it was made against")
		}
	}
}

// openBase returns the archive that --base names, or nil without that flag. It stays open until the command ends.
func (a *app) openBase(ctx context.Context) (*archive.Archive, error) {
	if a.base != nil || a.baseName == "" {
		return a.base, nil
	}
	// An update names its base by a hash, which the update's own signature covers.
	open := a.openUnverified
	switch {
	case a.baseIsInput && a.trust.isAsked():
		open = a.openSource
	case isFolder(a.baseName):
		open = a.packFolder
	}
	src, size, err := open(ctx, a.baseName)
	if err != nil {
		return nil, fmt.Errorf("the base: %w", err)
	}
	var base io.ReaderAt = src
	if a.trust.isAsked() {
		// What is read later must be what had that hash.
		base = frozen.Of(src, size, errors.New("the base has changed since it was checked"))
	}
	a.base, err = archive.OpenAsking(base, size, a.passphrases.toOpen(a.baseName))
	if err != nil {
		return nil, fmt.Errorf("the base: %s: %w", a.baseName, err)
	}
	return a.base, nil
}

func isFolder(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

// packFolder makes a temporary archive of an edition that has been extracted, since recipes copy only from archives.
func (a *app) packFolder(ctx context.Context, name string) (source, int64, error) {
	folder, err := newInputs([]string{name})
	if err != nil {
		return nil, 0, err
	}
	packed := new(scratch.Buffer)
	// What packing would warn of does not matter here: the edition's hash has the last word.
	if _, err := builder.Pack(ctx, packed, folder, builder.Options{Level: builder.Fast, Warn: func(string) {}}); err != nil {
		return nil, 0, errors.Join(err, packed.Close())
	}
	return spooled{packed.Reader(), packed}, packed.Size(), nil
}

// attachBase gives an update its base, before a command has written anything. Those that read no file can do without.
func (a *app) attachBase(cmd *cobra.Command, update *container.Archive) error {
	readsNoFile := cmd.Name() == "list" || cmd.Name() == "info"
	if update.BaseEdition == "" || readsNoFile && a.baseName == "" {
		return nil
	}
	base, err := a.openBase(cmd.Context())
	if err != nil {
		return err
	}
	return a.withBaseHint(archive.Attach(update, base))
}

// withBaseHint says what to do about an update whose base is missing, or is no whole archive.
func (a *app) withBaseHint(err error) error {
	switch {
	case !errors.Is(err, format.ErrBase):
		return err
	case a.base == nil:
		return withHint(err, "give its base with --base")
	case a.base.IsUpdate():
		return withHint(err, wholeCloneHint)
	}
	return err
}
