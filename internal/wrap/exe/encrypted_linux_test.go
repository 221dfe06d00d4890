package exe_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/encode/ageenc"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/internal/testkit/winetest"
)

func init() { ageenc.WorkFactor = 4 }

func TestEncryptedOnWindows(t *testing.T) {
	testtool.Long(t)
	const passphrase = "sésame京"
	wine, files, dir := winetest.Start(t), archivetest.Files{"a.txt": "TheText"}, t.TempDir()
	archive := newSigner(t).sign(t, packForWindows(t, "a.exe", files.FS(), builder.Options{Passphrase: passphrase}))
	check(t, os.WriteFile(filepath.Join(dir, "pass"), []byte("\ufeff"+passphrase+"\r\n"), 0o600), os.WriteFile(filepath.Join(dir, "wrong"), []byte("x"), 0o600))

	if _, messages := run(t, wine.Command(archive, "--target", "out", "--passphrase-file", "wrong"), dir, 1); !strings.Contains(messages, "wrong passphrase") {
		t.Errorf("it said %s", messages)
	}
	run(t, wine.Command(archive, "--target", "out", "--passphrase-file", "pass"), dir, 0)
	archivetest.Expect(t, os.DirFS(filepath.Join(dir, "out")), files)

	c := openConsole(t, wine.Command(archive, "--cat", "a.txt"), dir)
	c.await("Passphrasefor")
	// Wine takes the terminal over only when the program first reads. Until then Linux would echo.
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if settings, err := unix.IoctlGetTermios(int(c.terminal.Fd()), unix.TCGETS); err != nil || settings.Lflag&unix.ECHO == 0 {
			break
		}
	}
	c.enter(passphrase)
	c.await("TheText")
	c.awaitSuccess()
	if strings.Contains(c.shown, "same") {
		t.Errorf("the console showed %q", c.shown)
	}
}
