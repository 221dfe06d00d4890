package exe_test

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// signer signs with a certificate of its own making.
type signer struct{ program, certificate, key string }

func newSigner(t *testing.T) signer {
	program := testtool.Need(t, "osslsigncode")
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	check(t, err)
	template := &x509.Certificate{
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageCodeSigning},
	}
	template.Subject.CommonName = "test"
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	check(t, err)
	return signer{
		program,
		save(t, "certificate.pem", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})),
		save(t, "key.pem", pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)})),
	}
}

// sign returns the path of a signed copy, whose signature verifies.
func (s signer) sign(t *testing.T, path string) string {
	signed := path + ".signed.exe"
	for _, args := range [][]string{
		{"sign", "-certs", s.certificate, "-key", s.key, "-h", "sha256", "-in", path, "-out", signed},
		{"verify", "-CAfile", s.certificate, "-in", signed},
	} {
		if out, err := exec.Command(s.program, args...).CombinedOutput(); err != nil {
			t.Fatalf("osslsigncode %s: %v\n%s", args[0], err, out)
		}
	}
	return signed
}

func TestSigningAtEveryPadding(t *testing.T) {
	signer, files := newSigner(t), archivetest.Files{"a.txt": "Some text.\n"}
	for extra := range 8 {
		file := archivetest.Pack(t, files.FS(), builder.Options{Target: builder.WindowsAMD64, Title: strings.Repeat("t", 1+extra), Icon: icoFile(bitmap(16))})
		path := save(t, "a.exe", file)
		// It fails for want of a signature, and first compares the checksum with its own.
		out, _ := exec.Command(signer.program, "verify", "-in", path).CombinedOutput()
		if !strings.Contains(string(out), "PE checksum") || strings.Contains(string(out), "invalid PE checksum") {
			t.Errorf("%d bytes: %s", len(file), out)
		}
		signed, err := os.ReadFile(signer.sign(t, path))
		check(t, err)
		archivetest.Expect(t, archivetest.Open(t, signed), files)
	}
}
