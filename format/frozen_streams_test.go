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
		"any-stream-recipes.sheaf": "b1d3ca1d7ebaf7b4f3b398cf032fe61e9d67f4f2a803e3d3c5a7b6223b6ae0ab",
		"update-inside.sheaf":      "9504b6dc408e331dbaae370bbc4f47cfadbf386e7d9fa8ced49a1f1a84af02dd",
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
