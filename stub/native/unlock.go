//go:build freestanding || unix

package main

import (
	"github.com/sheaf/sheaf/internal/decode/agefile"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/keyderive"
	"github.com/sheaf/sheaf/internal/extract"
	"github.com/sheaf/sheaf/internal/extract/system"
	"github.com/sheaf/sheaf/stub/internal/linked"
)

const passphraseHelp = `
If it is encrypted, it asks for the passphrase:
  --passphrase-file FILE  take that from the first line of a file
`

// An update and its base may both be encrypted. They share the file's passphrase, and the memory to try it in.
var (
	filePassphrase []byte
	scrypt         keyderive.Scrypt
)

// openContainer opens the archive that ends at an offset of a file. If that is encrypted, it gets the passphrase first.
func openContainer(file container.Source, end int64, name string) (*container.Archive, error) {
	a, plainErr := container.Open(file, end)
	if plainErr == nil || !linked.Has(container.NeedPassphrase) {
		return a, plainErr
	}
	locked, err := agefile.Find(file, end)
	if err != nil {
		return nil, err
	} else if locked == nil {
		return nil, plainErr
	}
	key, err := unlock(locked, name)
	if err != nil {
		return nil, err
	}
	plain, err := locked.Open(key)
	if err != nil {
		return nil, err
	}
	return container.Open(plain, plain.Size())
}

func unlock(locked *agefile.Locked, name string) (agefile.FileKey, error) {
	if inWindow() && !given(flagPassphraseFile) {
		return unlockInWindow(locked)
	}
	return locked.Key(passphraseFor(name), &scrypt)
}

func passphraseFor(name string) []byte {
	if !given(flagPassphraseFile) {
		secret, err := []byte(nil), error(system.ErrNoTerminal)
		if !hasWindow { // see mayAsk
			secret, err = system.AskSecret("Passphrase for " + extract.Escape(name) + ": ")
		}
		if err == system.ErrNoTerminal {
			say(string(agefile.ErrNoPassphrase + ", but " + system.ErrNoTerminal))
			hint("--passphrase-file FILE takes it from the first line of a file")
			finish(failed)
		}
		must(err)
		return secret
	}
	if filePassphrase == nil {
		head, err := system.ReadHead(values[flagPassphraseFile], agefile.FileHead)
		if err == nil {
			filePassphrase, err = agefile.FirstLine(head)
		}
		if err != nil {
			fail(values[flagPassphraseFile], err)
		}
	}
	return filePassphrase
}
