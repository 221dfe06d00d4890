package cli

import (
	"bytes"
	"crypto/ed25519"
	"encoding/pem"
	"net"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/agent"
)

func TestAKeyIsFoundInTheAgent(t *testing.T) {
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	public, err := ssh.NewPublicKey(key.Public())
	check(err)
	locked, err := ssh.MarshalPrivateKeyWithPassphrase(key, "", []byte("secret"))
	check(err)
	socket, keyring := filepath.Join(t.TempDir(), "s"), agent.NewKeyring()
	listener, err := net.Listen("unix", socket)
	check(err)
	defer listener.Close() //nolint:errcheck // the test is over
	go func() {
		for connection, err := listener.Accept(); err == nil; connection, err = listener.Accept() {
			go agent.ServeAgent(keyring, connection) //nolint:errcheck // it ends with the connection
		}
	}()
	t.Setenv("SSH_AUTH_SOCK", socket)
	if _, err := readSigner("key.pub", ssh.MarshalAuthorizedKey(public)); err == nil || !strings.Contains(err.Error(), "does not hold") {
		t.Errorf("an empty agent gives %v", err)
	}
	check(keyring.Add(agent.AddedKey{PrivateKey: key}))
	for _, file := range [][]byte{ssh.MarshalAuthorizedKey(public), pem.EncodeToMemory(locked)} {
		signer, err := readSigner("key", file)
		check(err)
		if !bytes.Equal(signer.PublicKey().Marshal(), public.Marshal()) {
			t.Error("it is another key")
		}
	}
}
