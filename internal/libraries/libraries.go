// Package libraries finds the shared libraries that an app for Linux needs, by reading its files as the loader would.
// It runs none of them. docs/apps.md says what is taken, and how the app comes to use it.
package libraries

import (
	"cmp"
	"debug/elf"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/libraries/elfobject"
)

// App is the files that are being packed.
type App struct {
	Entries container.Sorted
	// Programs are the names of those that the app can become. The first that is compiled decides its processor and its libc.
	Programs []string
	// Machine is the target's processor, or zero for any.
	Machine elf.Machine
	// Open lends the bytes of a regular file.
	Open func(e *container.Entry, use func(io.ReaderAt) error) error
	// Path returns where a regular file is on this machine, without links, or "".
	Path func(e *container.Entry) string
	Warn func(format string, args ...any)
}

// Packed is the programs and libraries among an app's files.
type Packed struct {
	App
	// loader is that of the app's programs, or "" if it has none that needs one.
	loader  string
	objects map[string]*elfobject.Object
	// byName holds, for each last element, the paths that lead to an object.
	byName map[string][]string
}

// Read reads the headers of the app's files. It keeps those for one processor and one libc.
func Read(app App) (*Packed, error) {
	p := &Packed{App: app, objects: map[string]*elfobject.Object{}, byName: map[string][]string{}}
	for i := range app.Entries {
		if e := &app.Entries[i]; e.Kind != container.Folder && e.Kind != container.Link && e.Size > 0 && !e.IsView() {
			if err := app.Open(e, func(r io.ReaderAt) error { p.read(e, r); return nil }); err != nil {
				return nil, err
			}
		}
	}
	p.chooseLoader()
	maps.DeleteFunc(p.objects, func(_ string, o *elfobject.Object) bool {
		return p.Machine != 0 && o.Machine != p.Machine || o.Loader == "" && isForOtherLibc(p.loader, o.Needed)
	})
	for i := range app.Entries {
		if name := app.Entries[i].Name; p.resolve(name) != "" {
			p.byName[path.Base(name)] = append(p.byName[path.Base(name)], name)
		}
	}
	return p, nil
}

func (p *Packed) read(e *container.Entry, r io.ReaderAt) {
	switch o, err := elfobject.Read(r, e.Size, charsetUsers...); {
	case err == nil:
		p.objects[e.Name] = o
	case !errors.Is(err, elfobject.ErrOtherKind):
		p.Warn("%s: cannot tell which libraries it needs: %v", e.Name, err)
	}
}

// resolve returns the name of the object that a path in the app leads to, or "".
func (p *Packed) resolve(name string) string {
	if e, _ := container.Resolve(p.Entries.Lookup, name, true, nil); e != nil && p.objects[e.Name] != nil {
		return e.Name
	}
	return ""
}

// chooseLoader takes that of the app's own programs. If those are scripts or static, it takes the one that most others have.
func (p *Packed) chooseLoader() {
	users := map[string]int{}
	var best *elfobject.Object
	for _, name := range slices.Concat(p.commands(), slices.Sorted(maps.Keys(p.objects))) {
		o := p.objects[name]
		if o.Loader == "" || p.Machine != 0 && o.Machine != p.Machine {
			continue
		}
		users[o.Loader]++
		if best == nil || users[o.Loader] > users[best.Loader] {
			best = o
		}
		if slices.Contains(p.commands(), name) {
			break
		}
	}
	if best != nil {
		p.loader, p.Machine = best.Loader, best.Machine
	}
}

// commands returns the names of the objects that the app can become.
func (p *Packed) commands() (names []string) {
	for _, program := range p.Programs {
		if name := p.resolve(program); name != "" {
			names = append(names, name)
		}
	}
	return names
}

func (p *Packed) isLibcPart(name string) bool {
	if isMusl(p.loader) {
		return isMuslPart(name)
	}
	return isGlibcPart(name)
}

// OfHost returns what the files expect to find on the host, in a phrase, or "" if they are static or none is compiled.
func (p *Packed) OfHost() string {
	wanted := map[string]bool{}
	var glibc []int
	for _, o := range p.objects {
		for _, name := range o.Needed {
			if !p.isLibcPart(name) && (path.IsAbs(name) || p.byName[path.Base(name)] == nil) {
				wanted[name] = true
			}
		}
		for _, name := range o.Versions {
			if version := glibcVersion(name); slices.Compare(version, glibc) > 0 {
				glibc = version
			}
		}
	}
	var libc string
	switch {
	case isMusl(p.loader):
		libc = "musl"
	case glibc != nil:
		libc = "glibc " + strings.ReplaceAll(strings.Trim(fmt.Sprint(glibc), "[]"), " ", ".") + " or later"
	case p.loader != "":
		libc = p.loader
	}
	others := strings.Join(slices.Sorted(maps.Keys(wanted)), ", ")
	if libc != "" && others != "" {
		return libc + ", and " + others
	}
	return cmp.Or(libc, others)
}

// glibcVersion returns the numbers of a name such as GLIBC_2.34, or nil for any other.
func glibcVersion(name string) (numbers []int) {
	if name == "GLIBC_ABI_DT_RELR" {
		return []int{2, 36}
	}
	version, found := strings.CutPrefix(name, "GLIBC_")
	for part := range strings.SplitSeq(version, ".") {
		n, err := strconv.Atoi(part)
		if err != nil || !found {
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}
