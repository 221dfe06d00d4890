package builder

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/ageenc"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

var errEncryptedApp = errors.New("an app cannot be encrypted: it has no option of its own to take a passphrase, " +
	"and its files would lie plain in the cache. An installer can be")

// passphraseOf returns that of an archive, which may be nil.
func passphraseOf(a *format.Archive) string {
	if a == nil {
		return ""
	}
	return (*archive.Archive)(a).Passphrase()
}

func (o Options) checkEncryption() error {
	switch {
	case o.Passphrase == "":
		return nil
	case o.App != "":
		return errEncryptedApp
	case o.Recovery > 0:
		return errors.New("an encrypted archive cannot have recovery data: an age file allows nothing after its end, " +
			"and data inside it could not mend the encrypted bytes. Protect it with a tool such as par2")
	}
	return ageenc.CheckPassphrase(o.Passphrase)
}

// clonePassphrase returns what a clone is encrypted with: it is plain only if its source is, or if that was asked for.
func (o CloneOptions) clonePassphrase(from *format.Archive) (string, error) {
	passphrase := o.Passphrase
	switch {
	case o.Decrypt && passphrase != "":
		return "", optionsError{errors.New("a clone cannot be both decrypted and given a passphrase")}
	case !o.Decrypt && passphrase == "":
		passphrase = passphraseOf(from)
	}
	return passphrase, nil
}

// writeEncrypted writes the output for a container up to its trailer, and returns the size of what follows the extractor.
func (b *build) writeEncrypted(ctx context.Context, w io.Writer, body *io.SectionReader) (size int64, err error) {
	if len(b.header.App) > 0 {
		return 0, errEncryptedApp
	}
	plain := sections.Join(body, sections.Of(containerenc.AppendTrailer(nil, 0, body.Size())))
	encrypt := func(w io.Writer) (int64, error) {
		counted := &countingWriter{ctx: ctx, w: w}
		err := ageenc.Encrypt(counted, plain, b.Passphrase)
		return counted.written, err
	}
	if b.Target == Bare {
		return encrypt(w)
	}

	// The other targets need the size first, and Windows a checksum.
	var ageFile *io.SectionReader
	if plain.Size() <= maxInMemory {
		var memory bytes.Buffer
		_, err = encrypt(&memory)
		ageFile = sections.Of(memory.Bytes())
	} else {
		var file *scratch.File
		if file, err = scratch.NewIn(b.TempDir); err != nil {
			return 0, err
		}
		defer func() { err = errors.Join(err, file.Close()) }()
		size, err = encrypt(file)
		ageFile = io.NewSectionReader(file, 0, size)
	}
	if err != nil {
		return 0, err
	}
	// What the outside of the file says must not depend on the content.
	hidden := outside{needs: ^container.Needs(0)}
	return b.wrap(ctx, w, hidden, sections.Join(sections.Of([]byte(container.EncryptedMark)), ageFile))
}
