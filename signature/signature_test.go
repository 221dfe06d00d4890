package signature_test

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"golang.org/x/crypto/ssh"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/signature"
)

var files = archivetest.Files{"a.txt": "Signed.\n", "noise": string(synthetic.New(1).Noise(100_000))}

var targets = []builder.Target{
	builder.Bare, builder.HTML, builder.LinuxAMD64, builder.LinuxARM64, builder.WindowsAMD64, builder.DarwinAMD64, builder.DarwinARM64,
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func signerOf(seed byte) ssh.Signer {
	return must(ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(bytes.Repeat([]byte{seed}, ed25519.SeedSize))))
}

func verify(t *testing.T, file []byte, by ssh.Signer) error {
	_, _, err := signature.Verify(t.Context(), bytes.NewReader(file), int64(len(file)), []ssh.PublicKey{signerOf(9).PublicKey(), by.PublicKey()})
	return err
}

func TestEachFailureHasItsError(t *testing.T) {
	author := signerOf(1)
	for _, target := range targets {
		file := archivetest.Pack(t, files.FS(), builder.Options{Target: target, Signer: author, Recovery: 2})
		archivetest.Expect(t, archivetest.Open(t, file), files)
		if err := verify(t, file, author); err != nil {
			t.Errorf("%s: %v", target, err)
		}
		if err := verify(t, file, signerOf(2)); !errors.Is(err, signature.ErrForeign) {
			t.Errorf("%s, with another key: %v", target, err)
		}
		start := bytes.LastIndex(file, []byte("-----BEGIN SSH"))
		// In the extractor, the content, the recovery data, the trailer and the signature.
		for _, at := range []int{5000, start - 50_000, start - 3000, start - 1, start + 200} {
			changed := bytes.Clone(file)
			changed[at] ^= 1
			if err := verify(t, changed, author); !errors.Is(err, signature.ErrBroken) {
				t.Errorf("%s, changed at %d of %d: %v", target, at, len(file), err)
			}
		}
		if err := verify(t, archivetest.Clone(t, file, builder.CloneOptions{Target: target}), author); !errors.Is(err, signature.ErrUnsigned) {
			t.Errorf("%s, cloned: %v", target, err)
		}
	}
}

func TestBytesThatChangeAfterTheCheckAreNotRead(t *testing.T) {
	author := signerOf(1)
	large := archivetest.Files{"noise": string(synthetic.New(2).Noise(3 << 20))}
	file := archivetest.Pack(t, large.FS(), builder.Options{Signer: author, Level: builder.Fast})
	verified, _, err := signature.Verify(t.Context(), bytes.NewReader(file), int64(len(file)), []ssh.PublicKey{author.PublicKey()})
	if err != nil {
		t.Fatal(err)
	}
	file[100_000] ^= 1
	if _, err := io.ReadAll(io.NewSectionReader(verified, 0, int64(len(file)))); !errors.Is(err, signature.ErrBroken) {
		t.Errorf("got %v", err)
	}
}

// The script is the one that the manual gives.
func TestOpenSSHAgrees(t *testing.T) {
	testtool.Need(t, "ssh-keygen")
	manual := must(os.ReadFile("../docs/signatures.md"))
	script := regexp.MustCompile("(?s)## Without sheaf.*?```sh\n(.*?)```").FindSubmatch(manual)[1]
	signers := []ssh.Signer{
		signerOf(1),
		must(ssh.NewSignerFromKey(must(rsa.GenerateKey(rand.Reader, 2048)))),
		must(ssh.NewSignerFromKey(must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)))),
	}
	for i, target := range targets {
		signer, dir := signers[i%len(signers)], t.TempDir()
		passes := func(file []byte) bool {
			if err := errors.Join(
				os.WriteFile(filepath.Join(dir, "author.pub"), ssh.MarshalAuthorizedKey(signer.PublicKey()), 0o644),
				os.WriteFile(filepath.Join(dir, "docs.run"), file, 0o644),
			); err != nil {
				t.Fatal(err)
			}
			cmd := exec.Command("sh", "-c", string(script))
			cmd.Dir = dir
			return cmd.Run() == nil
		}
		file := archivetest.Pack(t, files.FS(), builder.Options{Target: target, Signer: signer})
		changed := bytes.Clone(file)
		changed[5000] ^= 1
		if !passes(file) || passes(changed) {
			t.Errorf("%s by %s: passes: %v, and changed: %v", target, signer.PublicKey().Type(), passes(file), passes(changed))
		}
	}
}

func TestAuthenticodeCanFollow(t *testing.T) {
	osslsigncode, openssl, dir := testtool.Need(t, "osslsigncode"), testtool.Need(t, "openssl"), t.TempDir()
	author := signerOf(1)
	if err := os.WriteFile(filepath.Join(dir, "a.exe"), archivetest.Pack(t, files.FS(), builder.Options{Target: builder.WindowsAMD64, Signer: author}), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, line := range [][]string{
		{openssl, "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=Test", "-keyout", "key.pem", "-out", "cert.pem"},
		{osslsigncode, "sign", "-certs", "cert.pem", "-key", "key.pem", "-in", "a.exe", "-out", "b.exe"},
		{osslsigncode, "verify", "-CAfile", "cert.pem", "-in", "b.exe"},
	} {
		cmd := exec.Command(line[0], line[1:]...)
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", line, err, out)
		}
	}
	both := must(os.ReadFile(filepath.Join(dir, "b.exe")))
	archivetest.Expect(t, archivetest.Open(t, both), files)
	if err := verify(t, both, author); err != nil {
		t.Error(err)
	}
}

func TestARepairKeepsTheSignature(t *testing.T) {
	for _, target := range targets {
		file := archivetest.Pack(t, files.FS(), builder.Options{Target: target, Signer: signerOf(1), Recovery: 5})
		damaged := slices.Concat(make([]byte, 1000), file[1000:])
		repaired := must(builder.Repair(t.Context(), bytes.NewReader(damaged), int64(len(damaged)), builder.RepairOptions{}))
		var out bytes.Buffer
		if _, err := repaired.Write(t.Context(), &out); errors.Join(err, repaired.Close()) != nil || !bytes.Equal(out.Bytes(), file) {
			t.Errorf("%s: %d bytes became %d others, %v", target, len(file), out.Len(), err)
		}
	}
}

func FuzzParseKeys(f *testing.F) {
	line := ssh.MarshalAuthorizedKey(signerOf(1).PublicKey())
	f.Add(slices.Concat([]byte("\ufeff"), line, []byte("# a comment\r\n\r\nname "), line))
	f.Fuzz(func(t *testing.T, text []byte) {
		if keys, err := signature.ParseKeys(text); (len(keys) == 0) != (err != nil) {
			t.Errorf("%d keys, and %v", len(keys), err)
		}
	})
}
