package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/agefile"
	"github.com/sheaf/sheaf/internal/extract/system"
)

const passphraseHint = "--passphrase-file FILE takes it from the first line of a file"

// passphrases gets them from --passphrase-file, or else from the terminal.
type passphrases struct {
	file     string
	fromFile string // kept, because a pipe can be read only once
	// neverAsk is set while the shell waits for completions.
	neverAsk bool
}

func (p *passphrases) addFlag(root *cobra.Command) {
	root.PersistentFlags().StringVar(&p.file, "passphrase-file", "", "take the passphrase from the first line of `FILE`, and do not ask for it")
}

func (p *passphrases) readFile() (string, error) {
	if p.fromFile != "" {
		return p.fromFile, nil
	}
	line, err := system.ReadHead(p.file, agefile.FileHead)
	if err == nil {
		line, err = agefile.FirstLine(line)
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", p.file, err)
	}
	p.fromFile = string(line)
	return p.fromFile, nil
}

// toOpen returns what gives the passphrase of the named archive, should that be encrypted.
func (p *passphrases) toOpen(name string) archive.Asker {
	return func() (string, error) {
		switch {
		case p.neverAsk:
			return "", format.ErrEncrypted
		case p.file != "":
			return p.readFile()
		}
		secret, err := system.AskSecret("Passphrase for " + escape(servedName(name)) + ": ")
		if errors.Is(err, system.ErrNoTerminal) {
			err = withHint(fmt.Errorf("%w, but %w", format.ErrEncrypted, err), passphraseHint)
		}
		return string(secret), err
	}
}

// toEncrypt returns the passphrase for a new archive. A slip of the finger would lose the archive, so it asks twice.
func (p *passphrases) toEncrypt() (string, error) {
	if p.file != "" {
		return p.readFile()
	}
	first, err := system.AskSecret("New passphrase: ")
	if errors.Is(err, system.ErrNoTerminal) {
		return "", withHint(fmt.Errorf("--encrypt needs a passphrase, but %w", err), passphraseHint)
	} else if err != nil {
		return "", err
	}
	second, err := system.AskSecret("The same again: ")
	if err == nil && string(first) != string(second) {
		err = errors.New("the two passphrases differ, and nothing was written")
	}
	return string(first), err
}

// forOutput returns the passphrase that --encrypt asks for, or "". It goes by the archives that have been opened to refuse
// a --passphrase-file which none of them needed: whoever gave it would take the output for encrypted.
func (p *passphrases) forOutput(encrypt bool) (string, error) {
	switch {
	case encrypt:
		return p.toEncrypt()
	case p.file != "" && p.fromFile == "":
		return "", usagef("--passphrase-file alone would leave the output plain: add --encrypt")
	}
	return "", nil
}
