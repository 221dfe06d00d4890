package format_test

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

// Each holds a zip file that 7-Zip made. The second is an update of the first, which inflates that one's streams.
func TestFrozenStreamsOfAnotherEncoder(t *testing.T) {
	for name, want := range map[string]string{
		"any-stream-recipes.sheaf": "32052241d9517183fae0a8390087aafd2e34a7a18a8a016a06fe2a89d032901b",
		"update-inside.sheaf":      "1f7b1e8e78178dc39eb7f4be548a2d32e4da54cf2e81e4b2d96f6523c38954c5",
	} {
		a := archivetest.Open(t, readFrozen(t, "../records/"+name))
		if err := a.SetBase(archivetest.Open(t, readFrozen(t, "../records/any-stream-recipes.sheaf"))); err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%x", sha256.Sum256([]byte(archivetest.Read(t, a)["a.zip"]))); got != want {
			t.Errorf("%s holds a file with the digest %s", name, got)
		}
	}
}
