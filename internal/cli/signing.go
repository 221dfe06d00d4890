package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/agent"

	"github.com/sheaf/sheaf/internal/extract/system"
	"github.com/sheaf/sheaf/signature"
)

func loadSigner(name string) (ssh.Signer, error) {
	// An unset shell variable should not give an unsigned file.
	if name == "" {
		return nil, usagef("--sign names no key")
	}
	content, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	signer, err := readSigner(name, content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return signer, nil
}

// readSigner takes the content of a private key's file, or that of a public one whose key is in the agent.
func readSigner(name string, content []byte) (ssh.Signer, error) {
	if public, _, _, _, err := ssh.ParseAuthorizedKey(content); err == nil {
		return signerInAgent(public)
	}
	signer, err := ssh.ParsePrivateKey(content)
	locked, isLocked := errors.AsType[*ssh.PassphraseMissingError](err)
	if !isLocked {
		if err != nil {
			err = withHint(fmt.Errorf("it is no SSH key that can be read here (%w)", err), "for a key in the agent, or a security key, give its .pub file")
		}
		return signer, err
	}
	if locked.PublicKey != nil {
		if signer, err := signerInAgent(locked.PublicKey); err == nil {
			return signer, nil
		}
	}
	secret, err := system.AskSecret("Passphrase for the key " + escape(name) + ": ")
	if errors.Is(err, system.ErrNoTerminal) {
		return nil, withHint(fmt.Errorf("the key has a passphrase, but %w", err), "ssh-add puts it in the agent")
	} else if err != nil {
		return nil, err
	}
	return ssh.ParsePrivateKeyWithPassphrase(content, secret)
}

// signerInAgent leaves the connection open until the command ends.
func signerInAgent(key ssh.PublicKey) (ssh.Signer, error) {
	socket := os.Getenv("SSH_AUTH_SOCK")
	if socket == "" {
		return nil, errors.New("it is a public key, and no agent is running that could hold the private one")
	}
	connection, err := net.Dial("unix", socket)
	if err != nil {
		return nil, fmt.Errorf("the agent: %w", err)
	}
	signers, err := agent.NewClient(connection).Signers()
	for _, signer := range signers {
		if bytes.Equal(signer.PublicKey().Marshal(), key.Marshal()) {
			return signer, nil
		}
	}
	return nil, errors.Join(errors.New("the agent does not hold this key"), err, connection.Close())
}

// trust is --key.
type trust struct {
	names []string
	keys  []ssh.PublicKey
	// by is the key that signed the archive that was opened last.
	by ssh.PublicKey
}

func (t *trust) addFlags(root *cobra.Command) {
	for _, cmd := range root.Commands() {
		what := "the archive"
		switch cmd.Name() {
		case "reader":
			continue
		case "pack":
			what = "the base"
		}
		cmd.Flags().StringArrayVar(&t.names, "key", nil, "refuse "+what+" unless an SSH public key in the file `PUB` has signed it; may be repeated")
	}
}

func (t *trust) isAsked() bool { return len(t.names) > 0 }

func (t *trust) readKeys() error {
	if t.keys != nil {
		return nil
	}
	for _, name := range t.names {
		text, err := os.ReadFile(name)
		if err != nil {
			return fmt.Errorf("the key: %w", err)
		}
		keys, err := signature.ParseKeys(text)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		t.keys = append(t.keys, keys...)
	}
	return nil
}

// verify returns a reader that gives only the bytes that one of the keys has signed, and that key. Without --key it returns r.
func (t *trust) verify(ctx context.Context, name string, r io.ReaderAt, size int64) (io.ReaderAt, ssh.PublicKey, error) {
	if !t.isAsked() {
		return r, nil, nil
	}
	if err := t.readKeys(); err != nil {
		return nil, nil, err
	}
	verified, by, err := signature.Verify(ctx, r, size, t.keys)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	return verified, by, nil
}

// openSource opens an ARCHIVE argument, and checks its signature if --key asks for that.
func (a *app) openSource(ctx context.Context, name string) (source, int64, error) {
	src, size, err := a.openUnverified(ctx, name)
	if err != nil || !a.trust.isAsked() {
		return src, size, err
	}
	verified, by, err := a.trust.verify(ctx, name, src, size)
	if err != nil {
		return nil, 0, errors.Join(err, src.Close())
	}
	a.trust.by = by
	return spooled{verified, src}, size, nil
}

// signatureNote is what info says of a signature.
type signatureNote struct {
	Key     string `json:"key"`
	Checked bool   `json:"checked"`
}

// noteOfSignature returns nil for a file that has none.
func (a *app) noteOfSignature(file *io.SectionReader) (*signatureNote, error) {
	key, err := signature.Claim(file, file.Size())
	switch {
	case errors.Is(err, signature.ErrUnsigned):
		return nil, nil
	case errors.Is(err, signature.ErrBroken):
		return &signatureNote{}, nil
	case err != nil:
		return nil, err
	}
	return &signatureNote{ssh.FingerprintSHA256(key), a.trust.isAsked()}, nil
}

func (n *signatureNote) String() string {
	switch {
	case n.Key == "":
		return "the signature is broken"
	case n.Checked:
		return "signed by " + n.Key
	}
	return "claims to be signed by " + n.Key + ", which --key checks"
}
