package stub_test

import (
	"bufio"
	"io"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/ageenc"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

const passphrase = "pass 京 phrase"

func init() { ageenc.WorkFactor = 4 }

// carryEncrypted makes docs.run, and a file "pass" that opens it.
func (x *extractor) carryEncrypted(files archivetest.Files, options builder.Options) (executable []byte) {
	options.Passphrase, options.Level = passphrase, builder.Fast
	executable = x.join(slices.Concat([]byte(container.EncryptedMark), pack(x.T, files.FS(), options), make([]byte, container.TrailerSize)))
	x.save(executable)
	x.must(os.WriteFile(x.path("pass"), []byte(passphrase+"\r\nmore"), 0o600))
	return executable
}

func TestEncryptedWithAFile(t *testing.T) {
	source := synthetic.New(8)
	files := archivetest.Files{"a.txt": "a needle\n", "b.txt": string(source.Text(100_000)), "noise": string(source.Noise(2 << 20))}
	onEach(t, func(x *extractor) {
		executable := x.carryEncrypted(files, builder.Options{})
		stdout, _ := x.run(0, "--help")
		x.says(stdout, "--passphrase-file FILE")

		x.must(os.WriteFile(x.path("wrong"), []byte("pass"), 0o600))
		_, stderr := x.run(1, "--passphrase-file", "wrong")
		x.says(stderr, "wrong passphrase")
		alone := x.command("./docs.run")
		alone.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
		if status, _, stderr := x.try(alone); status != 1 || !strings.Contains(stderr, "no terminal") {
			x.Errorf("without a terminal: status %d, %s", status, stderr)
		}
		x.lists(".", "docs.run", "pass", "wrong")

		x.run(0, "--passphrase-file", "pass")
		x.holds("docs", files)
		piped := x.command("./docs.run", "--search", "needle", "--passphrase-file=/dev/stdin")
		piped.Stdin = strings.NewReader(passphrase)
		_, stdout, _ = x.try(piped)
		x.says(stdout, "a.txt:1:a needle")

		// Only the chunks that are read are decrypted.
		executable[len(executable)-1<<20] ^= 1
		x.save(executable)
		stdout, _ = x.run(0, "--cat", "a.txt", "--passphrase-file", "pass")
		x.says(stdout, "a needle")
		_, stderr = x.run(1, "--check", "--passphrase-file", "pass")
		x.says(stderr, "encrypted chunk")
	})
}

func TestEncryptedInstaller(t *testing.T) {
	onEach(t, func(x *extractor) {
		x.carryEncrypted(archivetest.Files{"a.txt": "installed"}, builder.Options{Run: "/bin/cat"})
		stdout, _ := x.run(0, "--passphrase-file", "pass", "--", "a.txt")
		x.says(stdout, "installed")
	})
}

func TestEncryptedOnATerminal(t *testing.T) {
	onEach(t, func(x *extractor) {
		x.carryEncrypted(archivetest.Files{"a.txt": "the text"}, builder.Options{})
		for keys, want := range map[string]string{passphrase + "é\x7f\r": "the text", "pass\r": "wrong passphrase", "pass\x03": "no passphrase was given"} {
			cmd := x.command("./docs.run", "--cat", "a.txt")
			terminal, err := pty.Start(cmd)
			x.must(err)
			screen := bufio.NewReader(terminal)
			prompt, err := screen.ReadString(':')
			x.must(err)
			_, err = terminal.WriteString(keys)
			x.must(err)
			shown, _ := io.ReadAll(screen) // it ends in an error when the program does
			if err := cmd.Wait(); (err == nil) != (want == "the text") {
				x.Errorf("%q: %v", keys, err)
			}
			x.says(prompt+string(shown), "Passphrase for docs.run: \r", want)
			settings, err := unix.IoctlGetTermios(int(terminal.Fd()), unix.TCGETS)
			x.must(err, terminal.Close())
			if usual := uint32(unix.ECHO | unix.ICANON | unix.ISIG); settings.Lflag&usual != usual {
				x.Errorf("%q: the terminal is left with the flags %#x", keys, settings.Lflag)
			}
		}
	})
}
