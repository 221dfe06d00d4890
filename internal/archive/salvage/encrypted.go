package salvage

import (
	"io"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/repair"
)

// Decrypted returns what Find should look in: what can still be decrypted of an encrypted archive, or else the file itself.
func Decrypted(r io.ReaderAt, size int64, ask archive.Asker) (*io.SectionReader, error) {
	records, err := recordsOf(repair.Forgiving(r, size))
	if err != nil {
		return nil, err
	}
	plain, err := archive.DecryptRemains(records, ask)
	if plain == nil && err == nil {
		plain = io.NewSectionReader(r, 0, size)
	}
	return plain, err
}
