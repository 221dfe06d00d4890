package format

import (
	"io"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/agefile"
)

// Errors of encrypted archives, to test for with [errors.Is].
var (
	// ErrEncrypted says that an archive needs its passphrase, which [OpenWithPassphrase] takes.
	ErrEncrypted error = agefile.ErrNoPassphrase
	// ErrPassphrase says that the passphrase is wrong.
	ErrPassphrase error = agefile.ErrWrongPassphrase
)

// OpenWithPassphrase is [Open] for an archive that may be encrypted. One that is takes about a second and 256 MiB
// to open, and is then decrypted a part at a time as it is read. One that is not ignores the passphrase.
func OpenWithPassphrase(r io.ReaderAt, size int64, passphrase string) (*Archive, error) {
	a, err := archive.OpenAsking(r, size, func() (string, error) { return passphrase, nil })
	return (*Archive)(a), err
}

// Encrypted reports whether the archive needed a passphrase, or is an update that has been given a base which did.
func (a *Archive) Encrypted() bool { return a.inner().Passphrase() != "" }
