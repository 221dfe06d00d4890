package browsertest_test

import (
	"fmt"
	"os/exec"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// The reader changes the text of every packed script. That must never change what a script does to ordinary objects.
func FuzzPatchedScripts(f *testing.F) {
	node := testtool.Need(f, "node")
	f.Add(uint32(1))
	f.Fuzz(func(t *testing.T, seed uint32) {
		if output, err := exec.Command(node, "testdata/patch.js", fmt.Sprint(seed), "3000").CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
	})
}
