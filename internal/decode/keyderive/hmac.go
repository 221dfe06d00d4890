// Package keyderive has the functions by which the age format derives its keys, all over SHA-256, for the stubs,
// which cannot link a library's. Each gives 32 bytes.
package keyderive

import "github.com/sheaf/sheaf/internal/decode/sha256"

// Key is the result of each function.
type Key = [sha256.Size]byte

// HMAC is that of RFC 2104, of the parts of a message joined.
func HMAC(key []byte, message ...[]byte) (sum Key) {
	const innerPad, outerPad = 0x36, 0x5c
	if len(key) > sha256.BlockSize {
		var long sha256.Hash
		write(&long, key)
		key = long.Sum(nil)
	}
	inner, outer := keyed(key, innerPad), keyed(key, outerPad)
	for _, part := range message {
		write(&inner, part)
	}
	write(&outer, inner.Sum(sum[:0]))
	outer.Sum(sum[:0])
	return sum
}

// keyed returns a hash that has taken a block of the key and a pad.
func keyed(key []byte, pad byte) (h sha256.Hash) {
	var block [sha256.BlockSize]byte
	copy(block[:], key)
	for i := range block {
		block[i] ^= pad
	}
	write(&h, block[:])
	return h
}

func write(h *sha256.Hash, p []byte) { _, _ = h.Write(p) } // it never fails

// HKDF is that of RFC 5869: extract, and then the first block of expand.
func HKDF(secret, salt []byte, info string) Key {
	extracted := HMAC(salt, secret)
	return HMAC(extracted[:], []byte(info), []byte{1})
}

// pbkdf2 returns one block, counted from 1, of the PBKDF2 of RFC 8018 with a single iteration.
func pbkdf2(passphrase, salt []byte, block byte) Key {
	return HMAC(passphrase, salt, []byte{0, 0, 0, block})
}
