//go:build linux || darwin || windows

package format

import (
	"context"
	"io"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/salvage"
	"github.com/sheaf/sheaf/internal/decode/container"
)

// SalvageOptions give [Salvage] what an archive may turn out to need. Each may be nil, and is called only if it is needed.
type SalvageOptions struct {
	// Passphrase returns that of an encrypted archive.
	Passphrase func() (string, error)
	// Base returns the archive that an update was made against.
	Base func() (*Archive, error)
}

// Salvaged is what is intact in a damaged archive. [Salvaged.Extract] writes it.
type Salvaged struct {
	// Losses has a line, for people to read, about each thing that is gone. It is empty if every file is whole.
	Losses []string
	// Restored counts the damaged bytes that the archive's own parity gave back.
	Restored int64

	archive *container.Archive
	entries []container.Entry
}

// Salvage reads all of an archive that [Open] or [Archive.Extract] finds damaged, and works even if its end or its directory is lost.
// r must stay open and unchanged for as long as the result is used.
func Salvage(ctx context.Context, r io.ReaderAt, size int64, options SalvageOptions) (*Salvaged, error) {
	plain, err := salvage.Decrypted(r, size, options.Passphrase)
	if err != nil {
		return nil, err
	}
	found, err := salvage.Find(ctx, plain, plain.Size(), options.attachBase)
	if err != nil {
		return nil, err
	}
	return &Salvaged{Losses: found.Losses, Restored: int64(found.Restored), archive: found.Archive, entries: found.Entries}, nil
}

func (o SalvageOptions) attachBase(update *container.Archive) error {
	if o.Base == nil {
		return archive.Attach(update, nil)
	}
	base, err := o.Base()
	if err != nil {
		return err
	}
	return archive.Attach(update, base.inner())
}
