package builder

import (
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/work"
	"github.com/sheaf/sheaf/internal/wrap/command"
)

var errEncryptedApp = errors.New("an app cannot be encrypted: it has no option of its own to take a passphrase, " +
	"and its files would lie plain in the cache. An installer can be")

// checkApp refuses what cannot go with a single-file app.
func (o Options) checkApp() error {
	switch {
	case !o.isApp():
		return nil
	case o.Run != "":
		return errors.New("an archive is either an app or an installer with a command to run, not both")
	case o.License != "":
		return errors.New("an app cannot ask consent to a licence, since every argument and all input are its program's")
	case o.Destination != "":
		return errors.New("an app has no destination: its files go into the cache")
	case o.Passphrase != "":
		return errEncryptedApp
	}
	return nil
}

func (d *draft) isApp() bool { return len(d.header.App) > 0 }

// commandFiles returns the files as package command judges them. Coding reports any that cannot be read.
func (s *settings) commandFiles(files input.Files) command.Files {
	return command.Files{Target: string(s.Target), Entries: files.Entries(), Head: func(e *container.Entry) []byte {
		head, _ := files.Find(e.Name).Head(command.HeadSize)
		return head
	}}
}

// withCommand returns the draft as the installer or the app that the options ask for, once it has checked that this can start.
func (s *settings) withCommand(ctx context.Context, d draft) (_ draft, err error) {
	libraries := d.header.Libraries // those of a clone's source serve any of its programs
	d.header = withoutApp(d.header)
	d.header.Run = s.Run
	if !s.isApp() {
		s.warnOfCommand(d)
		return d, s.checkNoEnv()
	}
	d.header.Libraries = libraries
	d, err = s.withPrograms(d)
	if err != nil {
		return d, err
	}
	s.warnOfWaysOut(d.files)
	d, err = s.withLibraries(ctx, d)
	if err != nil {
		return d, err
	}
	d.files, d.header.Env = forQuickStarts(d.files), s.Env
	d.header.Key, err = contentKey(ctx, d.header.App, d.files)
	return d, err
}

// forQuickStarts avoids the codec for word lists, whose larger stub would slow every start.
func forQuickStarts(files input.Files) input.Files {
	files = slices.Clone(files)
	for i := range files {
		if files[i].Class == input.List {
			files[i].Class = input.Prose
		}
	}
	return files
}

// methodFor keeps LZMA out of an app, except at the best level, since it makes the first start several times as long.
func (s *settings) methodFor(d draft) blobenc.Method {
	if d.isApp() && s.method == blobenc.Auto && s.level != codec.Best {
		return blobenc.Zstd
	}
	return s.method
}

// warnOfCommand only warns, because an installer can still be extracted.
func (s *settings) warnOfCommand(d draft) {
	if d.header.Run == "" {
		return
	}
	if err := s.commandFiles(d.files).CheckLine(d.header.Run); err != nil {
		s.warn.Say("the command cannot start: %v", err)
	}
}

// keepingCommand decides what a clone runs of its source's: nothing if it lacks a part and was not asked to, or is an HTML file.
func (s *settings) keepingCommand(ctx context.Context, d draft, chosen input.Choice, wasAsked bool) (_ draft, err error) {
	h := &d.header
	switch {
	case chosen.Partial && !wasAsked && (d.isApp() || h.Run != ""):
		*h = withoutApp(*h)
		h.Run, h.Destination = "", ""
		s.warn.Say("the clone does not run the archive's command, which may need what was left out")
	case !s.output.IsExecutable():
	case d.isApp():
		for _, program := range slices.Compact(h.Programs()) {
			if err := s.commandFiles(d.files).CheckProgram(program); err != nil {
				s.warn.Say("the app cannot start: %v", err)
			}
		}
	default:
		s.warnOfCommand(d)
	}
	if s.Target == HTML && (d.isApp() || h.Run != "" || h.License != "") {
		s.warn.Say("an HTML file neither runs the archive's command nor asks consent to its licence")
	}
	if !d.isApp() {
		return d, s.checkNoEnv()
	}
	if err := (Options{App: h.App[0], License: h.License, Destination: h.Destination, Passphrase: s.Passphrase}).checkApp(); err != nil {
		return d, err
	}
	// With its old key, an app whose files have changed would go on starting the old copy in the cache.
	if len(chosen.Made) > 0 || chosen.Partial {
		h.Key, err = contentKey(ctx, h.App, d.files)
	}
	return d, err
}

// contentKey hashes all that decides how an app behaves. Times do not, so packing the same files again keeps their copy
// in the cache. docs/format.md has the definition.
func contentKey(ctx context.Context, words []string, files input.Files) (string, error) {
	key := sha256.New()
	key.Write(wire.AppendString(nil, strings.Join(words, "\x00")))
	for _, f := range files {
		if f.IsView() {
			continue
		}
		description := wire.AppendString(wire.AppendString(nil, f.Name), f.Target)
		isFolder := int64(0)
		if f.Kind == container.Folder {
			isFolder = 1
		}
		key.Write(wire.AppendUint(wire.AppendUint(wire.AppendUint(description, isFolder), int64(f.Mode)), f.Size))
		if f.Bytes == nil {
			continue
		}
		err := f.Bytes.Read(func(r io.Reader) error {
			_, err := io.Copy(key, work.Reader(ctx, r))
			return err
		})
		if err != nil {
			return "", err
		}
	}
	return string(key.Sum(nil)), nil
}
