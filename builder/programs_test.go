package builder_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func TestProgramsShareCodePastAnOrdinaryChunk(t *testing.T) {
	const shared = 200_000
	program := "\x7fELF\x02" + strings.Repeat("\x00", 4_200_000) + string(synthetic.New(1).Noise(shared))
	files := archivetest.Files{"a": program + "a", "b": program + "b"}
	whole := archivetest.Pack(t, files.FS(), builder.Options{Target: builder.Bare})
	archivetest.Expect(t, archivetest.Open(t, whole), files)
	if len(whole) > shared*3/2 {
		t.Errorf("two programs that share %d bytes take %d", shared, len(whole))
	}
	if slices.Contains(recordTypes(t, whole), container.TypeCopyRecipes) {
		t.Error("programs that fit in one chunk have become recipes")
	}
}
