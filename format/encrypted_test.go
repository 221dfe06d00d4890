package format_test

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"sync/atomic"
	"testing"

	"filippo.io/age"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/encode/ageenc"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func init() { ageenc.WorkFactor = 4 }

func unlocked(t *testing.T, file []byte, passphrase string) *format.Archive {
	t.Helper()
	a, err := format.OpenWithPassphrase(bytes.NewReader(file), int64(len(file)), passphrase)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestFrozenEncryptedArchive(t *testing.T) {
	file, err := os.ReadFile("../testdata/records/encrypted.bin")
	if err != nil {
		t.Fatal(err)
	}
	a := unlocked(t, file, "sheaf")
	archivetest.Expect(t, a, archivetest.Files{"a.txt": "Hidden until now.\n"})
	if !a.Encrypted() || a.Title() != "Frozen" {
		t.Errorf("its title is %q, and it is encrypted: %v", a.Title(), a.Encrypted())
	}
	if _, err := format.Open(bytes.NewReader(file), int64(len(file))); !errors.Is(err, format.ErrEncrypted) {
		t.Errorf("without a passphrase: %v", err)
	}
	if _, err := format.OpenWithPassphrase(bytes.NewReader(file), int64(len(file)), "Sheaf"); !errors.Is(err, format.ErrPassphrase) {
		t.Errorf("with a wrong one: %v", err)
	}
}

func TestAgeDecryptsToThePlainArchive(t *testing.T) {
	files := archivetest.Files{"a.txt": string(synthetic.New(1).Text(50_000))}.FS()
	identity, err := age.NewScryptIdentity("sheaf")
	if err != nil {
		t.Fatal(err)
	}
	r, err := age.Decrypt(bytes.NewReader(archivetest.Pack(t, files, builder.Options{Passphrase: "sheaf"})), identity)
	if err != nil {
		t.Fatal(err)
	}
	if plain, err := io.ReadAll(r); err != nil || !bytes.Equal(plain, archivetest.Pack(t, files, builder.Options{})) {
		t.Errorf("it gave %d other bytes, %v", len(plain), err)
	}
}

type meteredFile struct {
	io.ReaderAt
	bytes atomic.Int64
}

func (m *meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	m.bytes.Add(int64(len(p)))
	return m.ReaderAt.ReadAt(p, offset)
}

// The blob also takes the builder past what it holds in memory.
func TestOneFileOfAnEncryptedArchiveIsReadAlone(t *testing.T) {
	files := archivetest.Files{"a.txt": "a note\n", "blob": string(synthetic.New(2).Noise(17 << 20))}
	file := archivetest.Pack(t, files.FS(), builder.Options{Target: builder.LinuxAMD64, Blobs: builder.Store, Passphrase: "sheaf"})
	metered := &meteredFile{ReaderAt: bytes.NewReader(file)}
	a, err := format.OpenWithPassphrase(metered, int64(len(file)), "sheaf")
	if err != nil {
		t.Fatal(err)
	}
	if text, err := fs.ReadFile(a, "a.txt"); string(text) != files["a.txt"] || metered.bytes.Load() > 256<<10 {
		t.Errorf("got %q, %v, from %d bytes", text, err, metered.bytes.Load())
	}
	archivetest.Expect(t, a, files)
}

func TestCloneOfAPlainUpdateKeepsThePassphraseOfItsBase(t *testing.T) {
	files := archivetest.Files{"a.txt": string(synthetic.New(3).Text(20_000))}
	plainBase := archivetest.Open(t, archivetest.Pack(t, files.FS(), builder.Options{}))
	update := archivetest.Open(t, archivetest.Pack(t, files.FS(), builder.Options{Base: plainBase}))
	if err := update.SetBase(unlocked(t, archivetest.Pack(t, files.FS(), builder.Options{Passphrase: "sheaf"}), "sheaf")); err != nil {
		t.Fatal(err)
	}
	var clone bytes.Buffer
	if _, err := builder.Clone(t.Context(), &clone, update, builder.CloneOptions{}); err != nil {
		t.Fatal(err)
	}
	if !unlocked(t, clone.Bytes(), "sheaf").Encrypted() {
		t.Error("the clone is plain")
	}
}
