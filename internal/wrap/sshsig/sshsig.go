// Package sshsig writes and reads the signature that follows a container. It is in the format of OpenSSH's PROTOCOL.sshsig,
// filled up with line ends to a fixed size.
package sshsig

import (
	"bytes"
	"crypto/rand"
	"crypto/sha512"
	"encoding/base64"
	"errors"
	"fmt"
	"hash"
	"slices"

	"golang.org/x/crypto/ssh"

	"github.com/sheaf/sheaf/internal/decode/locate"
)

const (
	// Namespace keeps a signature that was made for another purpose, such as a commit, from passing for an archive's.
	Namespace = "sheaf"

	opening    = "-----BEGIN SSH SIGNATURE-----\n"
	lineLength = 70
	version    = 1
	hashName   = "sha512"
)

var magic = [6]byte([]byte("SSHSIG"))

// NewHash returns the hash that a file is signed by.
func NewHash() hash.Hash { return sha512.New() }

// envelope is what the armour holds.
type envelope struct {
	Magic     [6]byte
	Version   uint32
	Key       []byte
	Namespace string
	Reserved  string
	Hash      string
	Signature []byte
}

// signed returns the bytes that the key signs.
func signed(digest []byte) []byte {
	return ssh.Marshal(struct {
		Magic                     [6]byte
		Namespace, Reserved, Hash string
		Digest                    []byte
	}{magic, Namespace, "", hashName, digest})
}

// Sign returns the signature of a file with this digest.
func Sign(signer ssh.Signer, digest []byte) ([]byte, error) {
	signature, err := signWithStrongHash(signer, signed(digest))
	if err != nil {
		return nil, fmt.Errorf("signing: %w", err)
	}
	s := Signature{signer.PublicKey(), signature}
	if !s.IsOf(digest) {
		return nil, errors.New("signing: the key gave a signature that does not verify, or is of a kind that OpenSSH refuses")
	}
	text := s.armour()
	if len(text) > locate.SignatureSize {
		return nil, fmt.Errorf("signing: the key is too large, since a signature has %d bytes: use Ed25519, or RSA of at most 4096 bits", locate.SignatureSize)
	}
	return text, nil
}

// signWithStrongHash keeps an RSA key from using SHA-1, as it would by default.
func signWithStrongHash(signer ssh.Signer, data []byte) (*ssh.Signature, error) {
	if choosing, can := signer.(ssh.AlgorithmSigner); can && signer.PublicKey().Type() == ssh.KeyAlgoRSA {
		return choosing.SignWithAlgorithm(rand.Reader, data, ssh.KeyAlgoRSASHA512)
	}
	return signer.Sign(rand.Reader, data)
}

// Signature is one that is well formed, and may yet be false.
type Signature struct {
	Key       ssh.PublicKey
	signature *ssh.Signature
}

func (s Signature) armour() []byte {
	blob := ssh.Marshal(envelope{magic, version, s.Key.Marshal(), Namespace, "", hashName, ssh.Marshal(s.signature)})
	text := []byte(opening)
	for line := range slices.Chunk(base64.StdEncoding.AppendEncode(nil, blob), lineLength) {
		text = append(append(text, line...), '\n')
	}
	filling := max(0, locate.SignatureSize-len(text)-len(locate.SignatureEnd))
	return slices.Concat(text, bytes.Repeat([]byte{'\n'}, filling), []byte(locate.SignatureEnd))
}

// Parse reports false for anything but the very bytes that Sign would write, so that none of them can be changed unseen.
func Parse(text []byte) (s Signature, ok bool) {
	digits := bytes.TrimSuffix(bytes.TrimPrefix(text, []byte(opening)), []byte(locate.SignatureEnd))
	blob, err := base64.StdEncoding.AppendDecode(nil, digits)
	var e envelope
	if err != nil || ssh.Unmarshal(blob, &e) != nil {
		return s, false
	}
	s.Key, err = ssh.ParsePublicKey(e.Key)
	s.signature = new(ssh.Signature)
	return s, err == nil && ssh.Unmarshal(e.Signature, s.signature) == nil && bytes.Equal(s.armour(), text)
}

// IsOf reports whether the signature's key has signed a file with this digest.
func (s Signature) IsOf(digest []byte) bool {
	usesSHA1 := s.signature.Format == ssh.KeyAlgoRSA || s.signature.Format == "ssh-dss"
	// Only a security key adds anything to a signature.
	hasExtra := len(s.signature.Rest) > 0 && s.signature.Format != ssh.KeyAlgoSKED25519 && s.signature.Format != ssh.KeyAlgoSKECDSA256
	return !usesSHA1 && !hasExtra && s.Key.Verify(signed(digest), s.signature) == nil
}
