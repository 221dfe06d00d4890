package keyderive

import (
	"bytes"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"math/rand/v2"
	"testing"

	"golang.org/x/crypto/scrypt"
)

func TestVectors(t *testing.T) {
	secret := bytes.Repeat([]byte{0x0b}, 22)
	for _, v := range []struct {
		source string
		got    Key
		want   string // the first 32 bytes
	}{
		{
			"RFC 4231, case 2", HMAC([]byte("Jefe"), []byte("what do ya want "), []byte("for nothing?")),
			"5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843",
		},
		{
			"RFC 4231, case 6", HMAC(bytes.Repeat([]byte{0xaa}, 131), []byte("Test Using Larger Than Block-Size Key - Hash Key First")),
			"60e431591ee0b67f0d8a26aacbf5b77f8e0bc6213728c5140546040f0ee37f54",
		},
		{
			"RFC 5869, case 1", HKDF(secret, []byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}, "\xf0\xf1\xf2\xf3\xf4\xf5\xf6\xf7\xf8\xf9"),
			"3cb25f25faacd57a90434f64d0362f2a2d2d0a90cf1a5a4c5db02d56ecc4c5bf",
		},
		{"RFC 5869, case 3", HKDF(secret, nil, ""), "8da4e775a563c18f715f802a063c5a31b8a11f5c5ee1879ec3454e5f3c738d2d"},
		{"RFC 7914, section 11", pbkdf2([]byte("passwd"), []byte("salt"), 1), "55ac046e56e3089fec1691c22544b605f94185216dde0465e68b9d57c20dacbc"},
		{
			"RFC 7914, section 12", new(Scrypt).Key([]byte("pleaseletmein"), []byte("SodiumChloride"), 14),
			"7023bdcb3afd7348461c06cd81fd38ebfda8fbba904f8e3ea9b543f6545da1f2",
		},
	} {
		if got := hex.EncodeToString(v.got[:]); got != v.want {
			t.Errorf("%s: got %s", v.source, got)
		}
	}
}

func TestAgreesWithTheLibraries(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	var s Scrypt
	for length := range 200 {
		secret, salt, workFactor := make([]byte, length), make([]byte, 200-length), 1+length%6
		_, _ = random.Read(secret)
		_, _ = random.Read(salt)
		stretched, scryptErr := scrypt.Key(secret, salt, 1<<workFactor, 8, 1, sha256.Size)
		expanded, hkdfErr := hkdf.Key(sha256.New, secret, salt, "info", sha256.Size)
		if err := errors.Join(scryptErr, hkdfErr); err != nil {
			t.Fatal(err)
		}
		if s.Key(secret, salt, workFactor) != Key(stretched) || HKDF(secret, salt, "info") != Key(expanded) {
			t.Fatalf("they differ for the secret %x and the salt %x", secret, salt)
		}
	}
}
