package sha256

import (
	"bytes"
	standard "crypto/sha256"
	"math/rand/v2"
	"testing"
)

func TestEqualsTheStandardLibrary(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	var h Hash
	for length := range 300 {
		message := make([]byte, length)
		_, _ = random.Read(message)
		h.Reset()
		_, _ = h.Write(message[:length/3])
		h.Sum(nil)
		_, _ = h.Write(message[length/3:])
		if want := standard.Sum256(message); !bytes.Equal(h.Sum(nil), want[:]) {
			t.Fatalf("a message of %d bytes has another digest", length)
		}
	}
}
