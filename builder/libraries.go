package builder

import (
	"context"
	"debug/elf"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/patch"
	"github.com/sheaf/sheaf/internal/libraries"
)

// machines has the targets whose programs are ELF files. A bare archive may be for any processor.
var machines = map[Target]elf.Machine{LinuxAMD64: elf.EM_X86_64, LinuxARM64: elf.EM_AARCH64, Bare: elf.EM_NONE}

func (o Options) checkLibraries() error {
	switch _, isLinux := machines[o.Target]; {
	case !o.WithLibraries && (len(o.Libraries) > 0 || o.Sysroot != ""):
		return errors.New("a library or a sysroot is of use only with --with-libraries")
	case !o.WithLibraries:
		return nil
	case !o.isApp():
		return errors.New("only an app can bring its libraries: name its program with --app")
	case !isLinux:
		return fmt.Errorf("only an app for Linux can bring its libraries, and the target is %s", o.Target)
	}
	return nil
}

func (s *settings) readPrograms(d draft) (*libraries.Packed, error) {
	return libraries.Read(libraries.App{
		Entries: d.files.Entries(), Programs: d.header.Programs(), Machine: machines[s.Target], Warn: s.warn.Say,
		Open: func(e *container.Entry, use func(io.ReaderAt) error) error {
			if f := d.files.Find(e.Name); f.HasBytes() {
				return f.InAnyOrder(use)
			}
			return nil
		},
		Path: func(e *container.Entry) string { return d.files.Find(e.Name).LocalPath() },
	})
}

// withLibraries returns an app with the libraries that it needs, or else says what it expects of the host.
func (s *settings) withLibraries(ctx context.Context, d draft) (draft, error) {
	// The clone of an app has its libraries already.
	if _, isLinux := machines[s.Target]; !isLinux || d.header.Libraries != "" {
		return d, nil
	}
	packed, err := s.readPrograms(d)
	if err != nil {
		return d, err
	}
	if !s.WithLibraries {
		if expected := packed.OfHost(); expected != "" {
			s.warn.Say("the app expects the host to have %s; with --with-libraries it needs none of that", expected)
		}
		return d, nil
	}
	for _, program := range d.header.Programs() {
		if interpreter := s.commandFiles(d.files).Interpreter(program); interpreter != "" {
			s.warn.Say("%s still needs the host's %s; to use a packed interpreter, name that as the program", program, interpreter)
		}
	}
	system, err := s.system()
	if err != nil {
		return d, err
	}
	bundle, err := packed.Gather(system, s.Libraries)
	if errors.Is(err, libraries.ErrNoPrograms) {
		s.warn.Say("no libraries are added: %v", err)
		return d, nil
	}
	if err != nil {
		return d, err
	}
	return s.withBundle(ctx, d, bundle)
}

func (s *settings) system() (libraries.System, error) {
	if s.Sysroot == "" {
		return libraries.System{LibraryPath: os.Getenv("LD_LIBRARY_PATH")}, nil
	}
	root, err := filepath.Abs(s.Sysroot)
	if err == nil {
		root, err = filepath.EvalSymlinks(root)
	}
	if err != nil {
		return libraries.System{}, fmt.Errorf("the sysroot: %w", err)
	}
	return libraries.System{Root: root}, nil
}

func (s *settings) withBundle(ctx context.Context, d draft, bundle *libraries.Bundle) (draft, error) {
	if d.files.Find(libraries.Folder) != nil {
		return d, fmt.Errorf("%s is where the libraries go, and is among the files; --exclude %[1]s leaves it out", libraries.Folder)
	}
	added, err := input.Added(bundle.Files, map[string][]byte{libraries.Folder + patch.ListName: bundle.Patches.Append(nil)})
	if err == nil {
		added, err = input.Survey(ctx, added, s.classifier())
	}
	if err != nil {
		return d, err
	}
	d.files, d.header.Libraries = d.files.With(added...), libraries.Folder
	if s.Note != nil {
		s.Note("added these, which have licences of their own:")
		for _, line := range bundle.Added {
			s.Note("  " + line)
		}
	}
	return d, nil
}
