package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	internalremote "github.com/sheaf/sheaf/internal/archive/remote"
	"github.com/sheaf/sheaf/internal/convert"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/work"
	"github.com/sheaf/sheaf/remote"
)

// source is an ARCHIVE argument, not yet parsed.
type source interface {
	io.ReaderAt
	io.Closer
}

type opener func(ctx context.Context, name string) (source, int64, error)

// openUnverified opens a file, a URL, or with the name "-" standard input. A pipe is read to its end first.
func (a *app) openUnverified(ctx context.Context, name string) (source, int64, error) {
	// A file that is really named "-" comes first, because command lines may rely on that.
	if name == "-" && !exists(name) {
		if isTerminal(os.Stdin) {
			return nil, 0, usagef("standard input is a terminal: pipe a file into it, or name one")
		}
		return spool(work.Reader(ctx, os.Stdin))
	}
	if internalremote.IsURL(name) {
		f, err := remote.Open(ctx, name, remote.Options{Warn: a.warn})
		if err != nil {
			return nil, 0, fmt.Errorf("%s: %w", name, err)
		}
		return f, f.Size(), nil
	}
	f, err := os.Open(name)
	if err != nil {
		return nil, 0, err
	}
	info, err := f.Stat()
	switch {
	case err == nil && isFile(info):
		return f, info.Size(), nil
	case err == nil && info.Mode()&fs.ModeNamedPipe != 0:
		defer f.Close() //nolint:errcheck // only read
		return spool(work.Reader(ctx, f))
	case err == nil && info.IsDir():
		err = withHint(fmt.Errorf("%s: is a folder, not an archive", name), "make one with: sheaf pack "+name+" -o OUT")
	case err == nil:
		err = fmt.Errorf("%s: is a device, not an archive", name)
	}
	return nil, 0, errors.Join(err, f.Close())
}

// spooled is a source that is read through one thing and closed by another.
type spooled struct {
	io.ReaderAt
	io.Closer
}

func spool(r io.Reader) (source, int64, error) {
	held := new(scratch.Buffer)
	size, err := io.Copy(held, r)
	if err != nil {
		return nil, 0, errors.Join(err, held.Close())
	}
	return spooled{held.Reader(), held}, size, nil
}

// withArchive opens an ARCHIVE argument for as long as use runs, and names it in what goes wrong with it.
func (a *app) withArchive(cmd *cobra.Command, name string, use func(*archive.Archive) error) error {
	src, size, err := a.openSource(cmd.Context(), name)
	if err != nil {
		return err
	}
	defer src.Close() //nolint:errcheck // only read
	opened, err := archive.OpenAsking(src, size, a.passphrases.toOpen(name))
	if errors.Is(err, format.ErrNotArchive) && convert.Recognizes(src) {
		return withHint(aboutArchive(name, err), "it looks like a zip or tar file, which this converts: sheaf pack --unpack "+name+" -o OUT")
	}
	if err == nil {
		err = a.attachBase(cmd, opened.Container())
	}
	if err == nil {
		err = use(opened)
	}
	return aboutArchive(name, err)
}

func aboutArchive(name string, err error) error {
	for _, kind := range []error{format.ErrNotArchive, format.ErrUnsupported, format.ErrTooLarge, format.ErrBase, format.ErrEncrypted, format.ErrPassphrase, remote.ErrChanged} {
		if errors.Is(err, kind) {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	if errors.Is(err, format.ErrDamaged) {
		return withHint(fmt.Errorf("%s: %w", name, err), "'sheaf extract --salvage' writes what is still intact")
	}
	return err
}

// completeNames completes the first argument as a file, and the others as names inside that archive.
func (a *app) completeNames(cmd *cobra.Command, args []string, prefix string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	var names []cobra.Completion
	if !internalremote.IsURL(args[0]) {
		a.passphrases.neverAsk = true
		// An archive that does not open has no names to offer.
		_ = a.withArchive(cmd, args[0], func(opened *archive.Archive) error {
			entries, err := opened.Entries()
			for _, e := range archive.Under(entries, ".") {
				if strings.HasPrefix(e.Name, prefix) && escape(e.Name) == e.Name {
					names = append(names, e.Name)
				}
			}
			return err
		})
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
