package agefile

import (
	"github.com/sheaf/sheaf/internal/decode/chachapoly"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/keyderive"
)

// Errors that a caller can tell apart.
const (
	ErrNoPassphrase    fault.Text = "archive is encrypted, and needs its passphrase"
	ErrWrongPassphrase fault.Text = "wrong passphrase"
)

// MaxPassphrase is the most bytes that one may have.
const MaxPassphrase = 1 << 16

// FileKey opens one age file. It is quick to use, where deriving it from the passphrase is slow on purpose.
type FileKey [fileKeySize]byte

// Key unwraps the file key with the passphrase, however its accents were typed when the file was made.
// Damage to the stanza looks like a wrong passphrase.
func (l *Locked) Key(passphrase []byte, scrypt *keyderive.Scrypt) (key FileKey, err error) {
	key, err = l.unwrap(passphrase, scrypt)
	if err == nil {
		return key, nil
	}
	composed, decomposed := spellings(passphrase)
	if string(composed) != string(passphrase) {
		key, err = l.unwrap(composed, scrypt)
	}
	if err != nil && string(decomposed) != string(passphrase) && string(decomposed) != string(composed) {
		key, err = l.unwrap(decomposed, scrypt)
	}
	return key, err
}

// unwrap tries one spelling ("scrypt recipient stanza").
func (l *Locked) unwrap(passphrase []byte, scrypt *keyderive.Scrypt) (key FileKey, err error) {
	wrapKey := scrypt.Key(passphrase, append([]byte(Intro+"v1/scrypt"), l.salt...), l.workFactor)
	unwrapped, ok := chachapoly.Open(&wrapKey, new([chachapoly.NonceSize]byte), append([]byte(nil), l.wrappedKey...))
	if !ok {
		return key, ErrWrongPassphrase
	}
	copy(key[:], unwrapped)
	return key, nil
}

// Open checks the header's MAC and the last chunk, which vouches for the size, and returns the plain text.
func (l *Locked) Open(key FileKey) (*Plain, error) {
	p, err := l.OpenFront(key)
	if err == nil {
		err = p.checkEnd()
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// OpenFront is Open for a file whose end may not have come yet. A wrong size shows when the last chunk is read.
func (l *Locked) OpenFront(key FileKey) (*Plain, error) {
	macKey := keyderive.HKDF(key[:], nil, "header")
	if mac := keyderive.HMAC(macKey[:], l.covered); !chachapoly.Equal(mac[:], l.mac) {
		return nil, damagedHeader()
	}
	return l.Remains(key), nil
}

// Remains is Open for a file that may be cut short. Each chunk that it gives has still passed its tag.
func (l *Locked) Remains(key FileKey) *Plain {
	return &Plain{source: l.source, start: l.payload, sealedSize: l.end - l.payload, key: keyderive.HKDF(key[:], l.nonce, "payload")}
}

// FirstLine returns the passphrase in a file that starts with the given bytes. That leaves out the line's end, and the
// byte order mark which some editors write.
func FirstLine(text []byte) ([]byte, error) {
	const byteOrderMark = "\ufeff"
	if len(text) >= len(byteOrderMark) && string(text[:len(byteOrderMark)]) == byteOrderMark {
		text = text[len(byteOrderMark):]
	}
	end := 0
	for end < len(text) && text[end] != '\n' {
		end++
	}
	if end > 0 && text[end-1] == '\r' {
		end--
	}
	switch {
	case end >= 2 && (string(text[:2]) == "\xff\xfe" || string(text[:2]) == "\xfe\xff"):
		// Windows PowerShell writes this. Taken as it is, it would be a passphrase that no one can type.
		return nil, fault.Text("it is in UTF-16: save the passphrase as UTF-8")
	case end == 0:
		return nil, fault.Text("its first line is empty, where the passphrase should be")
	case end > MaxPassphrase:
		return nil, fault.Text("its first line is over 64 KiB, which is too long for a passphrase")
	}
	return text[:end], nil
}

// FileHead is how much of a file FirstLine needs to see.
const FileHead = MaxPassphrase + 8
