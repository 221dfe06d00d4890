// Package signature tells who made an archive. [builder.Options] has the field that signs one.
//
// A signature covers all of the file before it: the extractor or the reader's script, the content, and any recovery data.
package signature

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/crypto/ssh"

	"github.com/sheaf/sheaf/internal/archive/frozen"
	"github.com/sheaf/sheaf/internal/decode/locate"
	"github.com/sheaf/sheaf/internal/work"
	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/sshsig"
)

// The errors of [Verify], for [errors.Is].
var (
	ErrUnsigned = errors.New("it has no signature")
	ErrForeign  = errors.New("it is signed by another key")
	ErrBroken   = errors.New("its signature is broken: the file has changed since it was signed")
)

// Claim returns the key that an archive says it is signed by. That proves nothing: see [Verify].
// It fails with ErrUnsigned if there is no signature, and with ErrBroken if that cannot be read.
func Claim(r io.ReaderAt, size int64) (ssh.PublicKey, error) {
	s, _, err := find(r, size)
	return s.Key, err
}

// find returns the signature and where it starts.
func find(r io.ReaderAt, size int64) (sshsig.Signature, int64, error) {
	start, isSigned, err := locate.Signature(r, size)
	if err != nil {
		return sshsig.Signature{}, 0, err
	}
	if !isSigned {
		return sshsig.Signature{}, 0, ErrUnsigned
	}
	text := make([]byte, locate.SignatureSize)
	if n, err := r.ReadAt(text, start); n < len(text) {
		return sshsig.Signature{}, 0, err
	}
	s, ok := sshsig.Parse(text)
	if !ok {
		return sshsig.Signature{}, 0, ErrBroken
	}
	return s, start, nil
}

// Verify reads all of an archive, of any target, and checks that one of the keys has signed it. An encrypted one needs no passphrase.
//
// Open the reader that it returns, and not r. That one fails with ErrBroken on any bytes that have changed since.
func Verify(ctx context.Context, r io.ReaderAt, size int64, keys []ssh.PublicKey) (verified io.ReaderAt, by ssh.PublicKey, err error) {
	file := frozen.Of(r, size, ErrBroken)
	s, start, err := find(file, size)
	if err != nil {
		return nil, nil, err
	}
	if !slices.ContainsFunc(keys, func(key ssh.PublicKey) bool { return bytes.Equal(key.Marshal(), s.Key.Marshal()) }) {
		return nil, nil, fmt.Errorf("%w, or claims to be: %s", ErrForeign, ssh.FingerprintSHA256(s.Key))
	}
	// Authenticode may have been added, which fills in two fields of a Windows header.
	const headers = 4096
	head := make([]byte, min(start, headers))
	if _, err := file.ReadAt(head, 0); err != nil {
		return nil, nil, err
	}
	if bytes.HasPrefix(head, []byte("MZ")) {
		exe.Blank("windows", head)
	}
	digest, rest := sshsig.NewHash(), io.NewSectionReader(file, int64(len(head)), start-int64(len(head)))
	if _, err := io.Copy(digest, work.Reader(ctx, io.MultiReader(bytes.NewReader(head), rest))); err != nil {
		return nil, nil, err
	}
	if !s.IsOf(digest.Sum(nil)) {
		return nil, nil, ErrBroken
	}
	return file, s.Key, nil
}

// ParseKeys reads public keys, one a line, as a .pub file, an authorized_keys file or GitHub's list for a user has them.
func ParseKeys(text []byte) (keys []ssh.PublicKey, err error) {
	if bytes.Contains(text, []byte("PRIVATE KEY-----")) {
		return nil, errors.New("it is a private key: the public one ends in .pub")
	}
	// Some editors put a byte order mark first. The parser passes over comments, and lines that it cannot read.
	for rest := bytes.TrimPrefix(text, []byte("\ufeff")); err == nil; {
		var key ssh.PublicKey
		key, _, _, rest, err = ssh.ParseAuthorizedKey(rest)
		if err == nil {
			keys = append(keys, key)
		}
	}
	if len(keys) == 0 {
		return nil, errors.New("it holds no SSH public key, which is a line such as \"ssh-ed25519 AAAA...\"")
	}
	return keys, nil
}
