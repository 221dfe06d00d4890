// Package agefile decrypts an archive that is in the age format (age-encryption.org/v1) under a passphrase.
// Package ageenc writes one. Comments in quotes name sections of the format's specification.
package agefile

import (
	"github.com/sheaf/sheaf/internal/decode/chachapoly"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/sha256"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Intro starts every age file, before its version.
const Intro = "age-encryption.org/"

// MaxWorkFactor bounds what a file may ask of scrypt: 2^20 KiB of memory, and some seconds. The age tools write 18.
const MaxWorkFactor = 20

const (
	saltSize    = 16
	fileKeySize = 16
	nonceSize   = 16 // of the payload
	// headSize holds the longest header that is taken, and the payload's nonce.
	headSize = 256
)

// Locked is an age file whose header is well formed. Nothing in it has been authenticated.
type Locked struct {
	source       container.Source
	payload, end int64 // of the chunks, in source

	salt, nonce []byte
	workFactor  int
	wrappedKey  []byte
	covered     []byte // what the MAC is of
	mac         []byte
}

// Find returns the age file in an archive that ends at the given offset, or nil if it is not encrypted.
func Find(source container.Source, end int64) (*Locked, error) {
	start, end := container.EncryptedSpan(source, end)
	return Parse(source, start, end)
}

// Parse reads the header of the age file between two offsets. It returns nil if none starts there.
func Parse(source container.Source, start, end int64) (*Locked, error) {
	head := make([]byte, max(0, min(headSize, end-start)))
	if err := readFull(source, head, start); err != nil {
		return nil, err
	}
	c := wire.Cursor{Rest: head}
	if !skip(&c, Intro) {
		if start > 0 { // a mark has said that one starts here
			return nil, damagedHeader()
		}
		if isArmoured(head) {
			return nil, fault.New(fault.NotArchive, "it is an age file in ASCII armour: decrypt it with age first")
		}
		return nil, nil
	}
	if !skip(&c, "v1\n") {
		return nil, fault.New(fault.Unsupported, "it is not in version 1 of the age format")
	}
	// "scrypt recipient stanza". It must be the only one, so the header has just one shape.
	if !skip(&c, "-> ") {
		return nil, damagedHeader()
	}
	if !skip(&c, "scrypt ") {
		return nil, fault.New(fault.NotArchive, "it is encrypted to a key and not a passphrase: decrypt it with age first")
	}
	l := &Locked{source: source, end: end}
	l.salt = base64(&c, saltSize)
	expect(&c, " ")
	l.workFactor = decimal(&c)
	if l.workFactor > MaxWorkFactor {
		return nil, fault.New(fault.TooLarge, "its passphrase has a work factor over "+wire.Decimal(MaxWorkFactor)+", which would take gigabytes of memory")
	}
	expect(&c, "\n")
	l.wrappedKey = base64(&c, fileKeySize+chachapoly.TagSize)

	// "Header MAC"
	expect(&c, "\n---")
	l.covered = head[:len(head)-len(c.Rest)]
	expect(&c, " ")
	l.mac = base64(&c, sha256.Size)
	expect(&c, "\n")

	l.nonce = c.Take(nonceSize)
	if c.Bad {
		return nil, damagedHeader()
	}
	l.payload = start + int64(len(head)-len(c.Rest))
	return l, nil
}

// isArmoured reports whether a file starts as "ASCII armor" does, which white space may come before.
func isArmoured(head []byte) bool {
	for len(head) > 0 && head[0] <= ' ' {
		head = head[1:]
	}
	return skip(&wire.Cursor{Rest: head}, "-----BEGIN AGE ENCRYPTED FILE-----")
}

func damagedHeader() error {
	return fault.New(fault.Damaged, "the header of its encryption is changed or cut short")
}

// skip consumes text if that comes next.
func skip(c *wire.Cursor, text string) bool {
	found := len(c.Rest) >= len(text) && string(c.Rest[:len(text)]) == text
	if found {
		c.Rest = c.Rest[len(text):]
	}
	return found
}

func expect(c *wire.Cursor, text string) { c.Bad = !skip(c, text) || c.Bad }

// decimal reads a positive number without leading zeros. One over MaxWorkFactor may come back smaller, but stays over.
func decimal(c *wire.Cursor) (n int) {
	for len(c.Rest) > 0 && '0' <= c.Rest[0] && c.Rest[0] <= '9' {
		n = min(10*n+int(c.Byte()-'0'), MaxWorkFactor+1)
		c.Bad = c.Bad || n == 0
	}
	c.Bad = c.Bad || n == 0
	return n
}

// base64 reads size bytes in the canonical encoding: without padding, and with zeros in the bits that are left over.
func base64(c *wire.Cursor, size int) (decoded []byte) {
	const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
	var pending, count uint
	for len(decoded) < size {
		digit, value := c.Byte(), uint(0)
		for value < uint(len(alphabet)) && alphabet[value] != digit {
			value++
		}
		c.Bad = c.Bad || value == uint(len(alphabet))
		pending, count = pending<<6|value, count+6
		if count >= 8 {
			count -= 8
			decoded = append(decoded, byte(pending>>count))
			pending &= 1<<count - 1
		}
	}
	c.Bad = c.Bad || pending != 0
	return decoded
}

func readFull(source container.Source, p []byte, offset int64) error {
	if len(p) == 0 {
		return nil
	}
	n, err := source.ReadAt(p, offset)
	switch {
	case n == len(p):
		return nil
	case err == nil || err.Error() == "EOF":
		return fault.New(fault.Damaged, "it ends before byte "+wire.Decimal(offset+int64(len(p))))
	}
	return err
}
