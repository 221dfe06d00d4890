package repair_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive/salvage"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/ageenc"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

const passphrase = "sheaf"

func init() { ageenc.WorkFactor = 2 }

func openEncrypted(t *testing.T, whole []byte) *format.Archive {
	t.Helper()
	a, err := format.OpenWithPassphrase(bytes.NewReader(whole), int64(len(whole)), passphrase)
	if err == nil {
		err = a.Check(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestEncryptedIsRepairedWithoutItsPassphrase(t *testing.T) {
	const title = "Takeover plans"
	files := archivetest.Files{"noise": "\x00" + string(synthetic.New(1).Noise(100_000))}
	for _, target := range []builder.Target{builder.HTML, builder.LinuxAMD64, builder.WindowsAMD64, builder.DarwinARM64} {
		options := builder.Options{Target: target, Recovery: 5, Passphrase: passphrase}
		empty := archivetest.Pack(t, archivetest.Files{"a.txt": "a"}.FS(), options)
		options.Title = title
		whole := archivetest.Pack(t, files.FS(), options)
		archivetest.Expect(t, openEncrypted(t, whole), files)
		// Only the headers, which hold sizes, may differ in the extractor or the reader.
		const headers, leastHead = 4096, 90_000
		if bytes.Contains(whole, []byte(title)) || !bytes.Equal(whole[headers:leastHead], empty[headers:leastHead]) {
			t.Error(target, "shows something of its content")
		}
		for _, at := range []int{0, len(whole) / 2, len(whole) - 60_000, len(whole) - sector} {
			expectMended(t, fmt.Sprint(target, " at ", at), lose(whole, sector, at), whole)
			expectMended(t, fmt.Sprint(target, " dropped at ", at), edit(whole, 1, at), whole)
		}
		for what, damaged := range map[string][]byte{"start": lose(whole, sector, 0), "end": lose(whole, 100, len(whole)-100)} {
			plain, err := salvage.Decrypted(bytes.NewReader(damaged), int64(len(damaged)), func() (string, error) { return passphrase, nil })
			if err != nil {
				t.Fatal(target, what, err)
			}
			if text, _ := io.ReadAll(plain); !bytes.Contains(text, []byte(files["noise"][99_000:])) {
				t.Errorf("%s without its %s: salvage lacks the last chunk", target, what)
			}
		}
	}
}

func TestAgeFileHasNoRoomForRecovery(t *testing.T) {
	_, err := builder.Pack(t.Context(), io.Discard, archivetest.Files{"a": "a"}.FS(), builder.Options{Recovery: 5, Passphrase: passphrase})
	if err == nil || !strings.Contains(err.Error(), "age file") {
		t.Errorf("got %v", err)
	}
}

// The file is never made again. It is the container alone, behind a head of one byte.
func TestFrozenEncryptedRecovery(t *testing.T) {
	whole, err := os.ReadFile("../../../testdata/records/encrypted-recovery.bin")
	if err != nil {
		t.Fatal(err)
	}
	archivetest.Expect(t, openEncrypted(t, whole), archivetest.Files{"note.txt": "Repair needs no passphrase.\n"})
	expectMended(t, "its mark", lose(whole, container.SizedMarkSize, 1), whole)
}
