// Package ageenc encrypts a container with the age library, under a passphrase. Package agefile reads the result.
package ageenc

import (
	"errors"
	"io"
	"strings"

	"filippo.io/age"

	"github.com/sheaf/sheaf/internal/decode/agefile"
)

// WorkFactor is age's own default: 256 MiB, and about a second. Only tests lower it.
var WorkFactor = 18

// CheckPassphrase refuses one that could not be given to an executable or the reader.
func CheckPassphrase(passphrase string) error {
	switch {
	case strings.ContainsAny(passphrase, "\r\n"):
		return errors.New("the passphrase holds a line break")
	case len(passphrase) > agefile.MaxPassphrase:
		return errors.New("the passphrase is over 64 KiB")
	}
	return nil
}

// Encrypt writes all of plain to w as an age file.
func Encrypt(w io.Writer, plain io.Reader, passphrase string) error {
	recipient, err := age.NewScryptRecipient(passphrase)
	if err != nil {
		return err
	}
	recipient.SetWorkFactor(WorkFactor)
	sealer, err := age.Encrypt(w, recipient)
	if err != nil {
		return err
	}
	// After a failure the last chunk is not written, so that what there is cannot pass for whole.
	if _, err := io.Copy(sealer, plain); err != nil {
		return err
	}
	return sealer.Close()
}
