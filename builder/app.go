package builder

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/wrap/command"
)

// checkApp refuses what cannot go with a single-file app.
func (o Options) checkApp() error {
	switch {
	case o.App == "":
		return nil
	case o.Run != "":
		return errors.New("an archive is either an app or an installer with a command to run, not both")
	case o.License != "":
		return errors.New("an app cannot ask consent to a licence, since every argument and all input are its program's")
	}
	return nil
}

// prepareCommand checks that the archive's command or program can start, and fills in what the header says of an app.
// It runs once the files have been surveyed.
func (b *build) prepareCommand(ctx context.Context) error {
	if b.Run+b.App == "" {
		return nil
	}
	files := command.Files{Target: string(b.Target), Head: b.head}
	for _, f := range b.files {
		files.Entries = append(files.Entries, f.Entry)
	}
	if b.App == "" {
		b.warnOfCommand(files)
		return nil
	}
	words, err := files.AppWords(b.App)
	if err != nil {
		return optionsError{err}
	}
	if runtime.GOOS == "windows" {
		b.makeExecutable(files, words[0])
	}
	if err := files.CheckProgram(words[0]); err != nil {
		if errors.Is(err, command.ErrAbsent) && len(words) > 1 {
			err = fmt.Errorf("%w; to use an interpreter of the user's, name a script that has it in its #! line", err)
		}
		return fmt.Errorf("the app cannot start: %w", err)
	}
	b.codeForQuickStarts()
	b.header.App = words
	b.header.Key, err = b.contentKey(ctx)
	return err
}

// codeForQuickStarts avoids LZMA, which would make the first start several times as long, and the codec for
// word lists, whose larger stub would slow every start.
func (b *build) codeForQuickStarts() {
	if b.method == blobenc.Auto {
		b.method = blobenc.TightZstd
	}
	for _, f := range b.files {
		if f.class == list {
			f.setClass(prose)
		}
	}
}

// makeExecutable is for files from Windows, which have no execute bit to keep.
func (b *build) makeExecutable(files command.Files, program string) {
	if e, _ := container.Resolve(files.Entries.Lookup, program, true, nil); e != nil {
		i, _ := files.Entries.Index(e.Name)
		e.Mode |= 0o111
		b.files[i].Mode = e.Mode
	}
}

// head returns the first bytes of a file that is being packed. The survey has reported any that cannot be read.
func (b *build) head(e *container.Entry) (head []byte) {
	for _, f := range b.files {
		if f.Name == e.Name && f.read != nil {
			_ = f.read(func(r io.Reader) (err error) {
				head, err = io.ReadAll(io.LimitReader(r, command.HeadSize))
				return err
			})
		}
	}
	return head
}

// warnOfCommand only warns, because an installer can still be extracted.
func (b *build) warnOfCommand(files command.Files) {
	if err := files.CheckLine(b.header.Run); err != nil {
		b.warn("the command cannot start: %v", err)
	}
}

// takeCommand decides what a clone runs: nothing if it lacks a part, or is an HTML file.
func (b *build) takeCommand(source *archive.Archive, entries []container.Entry, partial bool) {
	h := &b.header
	isApp := len(h.App) > 0
	files := command.Files{Target: string(b.Target), Entries: entries, Head: func(e *container.Entry) []byte {
		head, _ := io.ReadAll(io.LimitReader(source.Content(e), command.HeadSize)) // cloning the file reports its damage
		return head
	}}
	switch {
	case partial && (isApp || h.Run != ""):
		h.Run, h.App, h.Key = "", nil, ""
		b.warn("the clone does not run the archive's command, which may need what was left out")
	case !b.executable:
	case isApp:
		if err := files.CheckProgram(h.App[0]); err != nil {
			b.warn("the app cannot start: %v", err)
		}
	default:
		b.warnOfCommand(files)
	}
	if b.Target == HTML && (len(h.App) > 0 || h.Run+h.License != "") {
		b.warn("an HTML file neither runs the archive's command nor asks consent to its licence")
	}
}

// contentKey hashes all that decides how an app behaves. Times do not, so packing the same files again keeps their copy
// in the cache. docs/format.md has the definition.
func (b *build) contentKey(ctx context.Context) (string, error) {
	key := sha256.New()
	key.Write(wire.AppendString(nil, strings.Join(b.header.App, "\x00")))
	content := &countingWriter{ctx: ctx, w: key}
	for _, f := range b.files {
		if f.IsView() {
			continue
		}
		description := wire.AppendString(wire.AppendString(nil, f.Name), f.Target)
		isFolder := int64(0)
		if f.Kind == container.Folder {
			isFolder = 1
		}
		key.Write(wire.AppendUint(wire.AppendUint(wire.AppendUint(description, isFolder), int64(f.Mode)), f.size))
		if f.read == nil {
			continue
		}
		if err := f.read(func(r io.Reader) error {
			_, err := io.Copy(content, r)
			return err
		}); err != nil {
			return "", err
		}
	}
	return string(key.Sum(nil)), nil
}
