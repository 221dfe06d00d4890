package stub_test

import (
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive/repair"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

func TestDamagedExecutableTellsOfItsRecoveryData(t *testing.T) {
	x := freestanding(t, runtime.GOARCH)
	bare := pack(t, small.FS(), builder.Options{})
	body := bare[:len(bare)-container.TrailerSize]
	var records scratch.Buffer
	x.must(repair.File{Head: x.stub, Body: sections.Of(body)}.WriteRecovery(t.Context(), &records, 3))
	recovery, err := io.ReadAll(records.Reader())
	x.must(err)

	tellsOfRepair := func(executable []byte, args ...string) bool {
		x.save(executable)
		_, stderr := x.run(1, args...)
		return strings.Contains(stderr, "sheaf repair")
	}
	changed := func(whole []byte, at int) []byte {
		whole = slices.Clone(whole)
		whole[at] ^= 1
		return whole
	}
	whole, lastPiece := containerenc.AppendTrailer(slices.Concat(x.stub, body, recovery), int64(len(x.stub)), int64(len(body)+len(recovery))), len(x.stub)+len(body)-1
	for name, damaged := range map[string][]byte{
		"header": changed(whole, len(x.stub)+3), "content": changed(whole, lastPiece), "end": whole[:len(whole)-4096],
	} {
		if !tellsOfRepair(damaged, "--check") || !tellsOfRepair(damaged, "--target", name) {
			t.Errorf("no hint for damage to the %s", name)
		}
	}
	if tellsOfRepair(changed(x.join(bare), lastPiece), "--check") || tellsOfRepair(whole, "--cat", "missing") {
		t.Error("a hint where no repair can help")
	}
}

func TestEncryptedWithRecoveryDataAndAnAccent(t *testing.T) {
	x, files := freestanding(t, runtime.GOARCH), archivetest.Files{"a.txt": "text\n"}
	x.save(archivetest.Pack(t, files.FS(), builder.Options{Target: builder.Target(x.target), Passphrase: "ma\u00f1ana", Recovery: 3}))
	x.must(os.WriteFile(x.path("pass"), []byte("man\u0303ana"), 0o600))
	x.run(0, "--passphrase-file", "pass")
	x.holds("docs", files)
}
