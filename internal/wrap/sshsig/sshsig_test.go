package sshsig_test

import (
	"bytes"
	"crypto/ed25519"
	"testing"

	"golang.org/x/crypto/ssh"

	"github.com/sheaf/sheaf/internal/wrap/sshsig"
)

var digest = sshsig.NewHash().Sum(nil)

func signature(t testing.TB) (ssh.PublicKey, []byte) {
	signer, err := ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)))
	if err != nil {
		t.Fatal(err)
	}
	text, err := sshsig.Sign(signer, digest)
	if err != nil {
		t.Fatal(err)
	}
	return signer.PublicKey(), text
}

func passes(text []byte, key ssh.PublicKey) bool {
	s, ok := sshsig.Parse(text)
	return ok && bytes.Equal(s.Key.Marshal(), key.Marshal()) && s.IsOf(digest)
}

func TestNoByteOfASignatureCanChange(t *testing.T) {
	key, text := signature(t)
	if !passes(text, key) {
		t.Fatal("the signature does not pass")
	}
	for i := range text {
		changed := bytes.Clone(text)
		changed[i] ^= 1
		if passes(changed, key) {
			t.Errorf("byte %d can change", i)
		}
	}
}

func FuzzParse(f *testing.F) {
	key, original := signature(f)
	f.Add(original)
	f.Fuzz(func(t *testing.T, text []byte) {
		if passes(text, key) != bytes.Equal(text, original) {
			t.Errorf("the verdict on %q is wrong", text)
		}
	})
}
