package archive

import (
	"bytes"
	"errors"
	"io"

	"github.com/sheaf/sheaf/internal/decode/agefile"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/keyderive"
	"github.com/sheaf/sheaf/internal/decode/locate"
)

// Asker gives the passphrase. It is called only for an archive that turns out to be encrypted.
type Asker func() (string, error)

// decrypted is the source of a container that was encrypted.
type decrypted struct {
	*agefile.Plain
	passphrase string
}

// Passphrase returns the one that the archive's files are behind, or "". For a plain update, that is its base's.
func (a *Archive) Passphrase() string {
	for c := a.container; c != nil; c = c.Base {
		if source, ok := c.Source.(decrypted); ok {
			return source.passphrase
		}
	}
	return ""
}

// openContainer opens a plain container, or else the one inside an age file. So a plain one costs no extra read.
func openContainer(source io.ReaderAt, end int64, ask Asker) (*container.Archive, error) {
	c, plainErr := container.Open(source, end)
	if _, isOfTheFormat := errors.AsType[fault.Text](plainErr); !isOfTheFormat {
		return c, plainErr
	}
	locked, err := agefile.Find(source, end)
	switch {
	case err != nil:
		return nil, err
	case locked == nil && errors.Is(plainErr, container.ErrNoTrailer):
		return nil, whyNoTrailer(source, end)
	case locked == nil:
		return nil, plainErr
	}
	key, passphrase, err := unlock(locked, ask)
	if err != nil {
		return nil, err
	}
	plain, err := locked.Open(key)
	if err != nil {
		return nil, err
	}
	c, err = container.Open(decrypted{plain, passphrase}, plain.Size())
	if errors.Is(err, container.ErrNoTrailer) {
		err = fault.New(fault.NotArchive, "it is an age file with something else inside")
	}
	return c, err
}

func unlock(locked *agefile.Locked, ask Asker) (key agefile.FileKey, passphrase string, err error) {
	if ask != nil {
		passphrase, err = ask()
	}
	if err == nil && passphrase == "" {
		err = agefile.ErrNoPassphrase
	}
	if err == nil {
		key, err = locked.Key([]byte(passphrase), new(keyderive.Scrypt))
	}
	return key, passphrase, err
}

// findAgeFile looks for an age file behind a stub, without the trailer's help.
func findAgeFile(r io.ReaderAt, size int64) (start, stop int64, found bool) {
	head := make([]byte, min(size, maxStub))
	n, _ := r.ReadAt(head, 0)
	// A stub holds the intro too, but after no mark.
	for from := 0; ; from++ {
		i := bytes.Index(head[from:n], []byte(agefile.Intro))
		if i < 0 {
			return 0, 0, false
		}
		from += i
		for _, markSize := range []int{len(container.EncryptedMark), container.SizedMarkSize} {
			start, stop = container.SpanAfterMark(r, int64(max(from-markSize, 0)), size)
			if start == int64(from) && start > 0 {
				// A mark after a header belongs to a file that is stored in that archive.
				_, isStored := FindHeader(r, start)
				return start, stop, !isStored
			}
		}
	}
}

// StartsContainer reports whether a header is the first record of a source, or the mark of an encrypted container is.
func StartsContainer(r *io.SectionReader) bool {
	if start, _ := container.SpanAfterMark(r, 0, r.Size()); start > 0 {
		return true
	}
	start, found := FindHeader(r, r.Size())
	return found && start == 0
}

// DecryptRemains returns what is left of the container in a damaged, encrypted archive, with zeros for each chunk
// that fails its tag. It returns nil for any other file.
func DecryptRemains(file *io.SectionReader, ask Asker) (*io.SectionReader, error) {
	end, err := locate.End(file, file.Size())
	if err != nil {
		return nil, err
	}
	locked, err := agefile.Find(file, end)
	if locked == nil && err == nil {
		if start, stop, found := findAgeFile(file, end); found {
			locked, err = agefile.Parse(file, start, stop)
		}
	}
	if locked == nil {
		return nil, err
	}
	key, _, err := unlock(locked, ask)
	if err != nil {
		return nil, err
	}
	plain := locked.Remains(key)
	return io.NewSectionReader(gapsAsZeros{plain}, 0, plain.Size()), nil
}

type gapsAsZeros struct{ plain *agefile.Plain }

// ReadAt is only given ranges within the text.
func (g gapsAsZeros) ReadAt(p []byte, offset int64) (done int, err error) {
	for done < len(p) {
		n, err := g.plain.ReadAt(p[done:], offset+int64(done))
		done += n
		if !errors.Is(err, fault.Damaged) {
			return done, err
		}
		lost := min(len(p)-done, int(agefile.ChunkSize-(offset+int64(done))%agefile.ChunkSize))
		clear(p[done:][:lost])
		done += lost
	}
	return done, nil
}
