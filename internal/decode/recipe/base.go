package recipe

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// ErrBase is the kind of failure of an update that was given no base, or the wrong one.
const ErrBase fault.Text = "it is an update"

// Hash is SHA-256: the standard library's where there is one, and ours in the stubs.
type Hash interface {
	Write([]byte) (int, error)
	Sum([]byte) []byte
	Reset()
}

// Edition returns the digest that tells an archive's files from any others, however they are coded and whatever their
// modes and times. It decodes all of them. See "The base of an update".
func Edition(r *container.Reader, hash Hash) (string, error) {
	const size = 32
	entries, err := r.Archive().Entries()
	if err != nil {
		return "", err
	}
	digests := make([]byte, size*len(entries))
	for _, i := range container.ContentOrder(entries) {
		hash.Reset()
		for j := range entries[i].Pieces {
			bytes, err := r.Bytes(&entries[i].Pieces[j])
			if err != nil {
				return "", err
			}
			_, _ = hash.Write(bytes)
		}
		hash.Sum(digests[size*int(i):][:0])
	}
	hash.Reset()
	var line []byte
	for i := range entries {
		if e := &entries[i]; !e.IsView() {
			line = wire.AppendString(wire.AppendString(line[:0], e.Name), e.Target)
			line = append(line, digests[size*i:][:size]...)
			_, _ = hash.Write(line)
		}
	}
	return string(hash.Sum(nil)), nil
}

// MissingBase returns the error of an update that has not been given its base.
func MissingBase(update *container.Archive) error {
	if update.BaseEdition == "" {
		return fault.New(fault.Damaged, "a recipe copies from a base, and the header names none")
	}
	return fault.New(ErrBase, "it needs its base, which is "+update.BaseName)
}

// Attach gives an update the archive that base reads, if that is the edition which it needs. Nothing else may be reading the
// update yet.
func Attach(update *container.Archive, base *container.Reader, hash Hash) error {
	needs := "it needs " + update.BaseName
	if base.Archive().BaseEdition != "" {
		return fault.New(ErrBase, needs+", and the base that was given is an update itself")
	}
	edition, err := Edition(base, hash)
	switch {
	case err != nil:
		return fault.New(ErrBase, "its base cannot be read: "+err.Error())
	case edition != update.BaseEdition:
		return fault.New(ErrBase, needs+", and the base that was given has other content")
	}
	update.Base = base.Archive()
	return nil
}
