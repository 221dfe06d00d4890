package libraries

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/patch"
	"github.com/sheaf/sheaf/internal/libraries/elfobject"
)

// Folder is where the added files go in the archive.
const Folder = ".sheaf-libraries"

const origin = "$ORIGIN"

// ErrNoPrograms is Gather's error for an app that has nothing to load libraries into.
var ErrNoPrograms = errors.New("none of the packed files is a program that loads libraries")

// Bundle is what an app needs beside its own files.
type Bundle struct {
	// Files holds a path on this machine for each name in the archive. All the names are within Folder.
	Files map[string]string
	// Added describes them for the user, a line each.
	Added   []string
	Patches patch.List
}

// object is one that the app will load: a packed one, or one that is added.
type object struct {
	*elfobject.Object
	name  string // in the archive
	local string // on this machine, as it was found, or ""
	added bool
	// inherited are this machine's folders in the DT_RPATH of those that load it.
	inherited []string
	// essential says that one of the app's commands cannot start without it.
	essential bool
}

type gatherer struct {
	*Packed
	system       System
	libcFolders  []string
	usualFolders []string
	bundle       Bundle
	queue        []*object
	seen         map[string]bool
	// programFolders is what a plugin inherits, whichever program loads it.
	programFolders []string
	usesCharsets   bool
	drivers        map[string]bool
	// missing holds the first object that needs each library which is nowhere.
	missing map[string]*object
}

// Gather finds all that the programs and plugins need, and the libraries of some more names.
func (p *Packed) Gather(system System, more []string) (*Bundle, error) {
	if p.loader == "" {
		return nil, ErrNoPrograms
	}
	g := &gatherer{
		Packed: p, system: system, usualFolders: system.usualFolders(p.loader, p.Machine), bundle: Bundle{Files: map[string]string{}},
		seen: map[string]bool{}, drivers: map[string]bool{}, missing: map[string]*object{},
	}
	if err := g.addLoader(); err != nil {
		return nil, err
	}
	// The commands come first, so that all which they need is known to be essential.
	for _, name := range p.commands() {
		g.enqueuePacked(name, nil, true)
	}
	if err := g.linkQueued(); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(p.objects)) {
		g.enqueuePacked(name, g.programFolders, false)
	}
	for _, step := range []func() error{func() error { return g.addNamed(more) }, g.addCompanions, g.linkQueued, g.reportAbsent, g.addLibcData} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	slices.Sort(g.bundle.Added)
	slices.SortFunc(g.bundle.Patches, func(a, b patch.File) int { return strings.Compare(a.Name, b.Name) })
	return &g.bundle, nil
}

func (g *gatherer) loaderName() string { return Folder + "/" + path.Base(g.loader) }

func (g *gatherer) addLoader() error {
	var candidates []string
	for _, folder := range slices.Concat(g.system.folders(path.Dir(g.loader)), g.usualFolders) {
		candidates = append(candidates, filepath.Join(folder, path.Base(g.loader)))
	}
	for _, candidate := range candidates {
		if o, real := g.system.open(candidate, g.Machine); o != nil {
			g.addFile(g.loaderName(), real)
			g.libcFolders = append([]string{filepath.Dir(real)}, g.usualFolders...)
			return nil
		}
	}
	return fmt.Errorf("cannot find the programs' loader, %s; --sysroot names the root of a system that has it", g.loader)
}

func (g *gatherer) addFile(name, real string) {
	g.bundle.Files[name] = real
	g.bundle.Added = append(g.bundle.Added, path.Base(name)+" from "+real)
}

func (g *gatherer) enqueuePacked(name string, inherited []string, essential bool) {
	if g.seen[name] {
		return
	}
	g.seen[name] = true
	e, _ := g.Entries.Lookup(name)
	g.queue = append(g.queue, &object{Object: g.objects[name], name: name, local: g.Path(e), inherited: inherited, essential: essential})
}

// add takes a library from the first of some folders that has it, and reports whether one has.
// The loader takes one library of a name, so one that has been added serves all who ask later.
func (g *gatherer) add(library string, folders, inherited []string, essential bool) bool {
	name := Folder + "/" + library
	if g.bundle.Files[name] != "" {
		return true
	}
	for _, folder := range folders {
		local := filepath.Join(folder, library)
		if o, real := g.system.open(local, g.Machine); o != nil && container.SafeName(name) {
			g.addFile(name, real)
			g.queue = append(g.queue, &object{Object: o, name: name, local: local, added: true, inherited: inherited, essential: essential})
			return true
		}
	}
	return false
}

func (g *gatherer) libraryPath() []string {
	return g.system.folders(slices.DeleteFunc(strings.Split(g.system.LibraryPath, ":"), func(name string) bool { return !path.IsAbs(name) })...)
}

func (g *gatherer) addNamed(names []string) error {
	for _, name := range names {
		folders := slices.Concat(g.programFolders, g.libraryPath(), g.usualFolders)
		if path.IsAbs(name) {
			folders = g.system.folders(path.Dir(name))
		} else if strings.Contains(name, "/") {
			folder, _ := filepath.Abs(filepath.Dir(name)) // with no working folder it is not found
			folders = []string{folder}
		}
		if name == Charsets {
			g.usesCharsets = true
		} else if !g.add(path.Base(name), folders, g.programFolders, true) {
			return fmt.Errorf("cannot find the library %s: give its whole name, such as libssl.so.3, or its path", name)
		}
	}
	return nil
}

func (g *gatherer) linkQueued() error {
	for len(g.queue) > 0 {
		o := g.queue[0]
		g.queue = g.queue[1:]
		if err := g.link(o); err != nil {
			return fmt.Errorf("%s: %w", o.name, err)
		}
	}
	return nil
}

// link finds what an object needs, and patches it if it would not find the same in the cache.
func (g *gatherer) link(o *object) error {
	isProgram := o.Loader != "" && !o.added
	if isProgram && path.Base(o.Loader) != path.Base(g.loader) {
		g.Warn("%s is left to the host's libraries, since its loader is %s and not %s", o.name, o.Loader, g.loader)
		return nil
	}
	if !g.isLibcPart(path.Base(o.name)) && slices.ContainsFunc(charsetUsers, o.Mentions) {
		g.usesCharsets = true
	}
	paths := g.searchPathOf(o)
	if isProgram {
		g.programFolders = append(g.programFolders, paths.outside...)
	}
	linking := elfobject.Linking{Needed: slices.Clone(o.Needed)}
	for i, needed := range o.Needed {
		linking.Needed[i] = g.satisfy(o, needed, paths)
	}
	if isProgram {
		paths.lead(Folder)
		linking.Loader = "/" + g.loaderName()
		if o.HasPayload {
			g.Warn("%s has data after its last section, and will not find that if it looks from the end of its own file", o.name)
		}
	}
	linking.SearchPath = paths.spelled
	if !isProgram && !o.IsRunPath && slices.Equal(linking.SearchPath, o.SearchPath) && slices.Equal(linking.Needed, o.Needed) {
		return nil
	}
	writes, err := o.Relink(linking)
	g.bundle.Patches = append(g.bundle.Patches, patch.File{Name: o.name, Writes: writes})
	return err
}

// satisfy sees to one library that an object needs, and returns the name that the object is to ask for.
func (g *gatherer) satisfy(o *object, needed string, paths *searchPath) string {
	library := path.Base(needed)
	if inApp, isInside := paths.inApp(needed); isInside && g.resolve(inApp) != "" {
		g.enqueuePacked(g.resolve(inApp), o.inherited, o.essential)
		return needed
	}
	inherited := o.inherited
	if !o.IsRunPath {
		inherited = slices.Concat(paths.outside, o.inherited)
	}
	var found bool
	switch packed := g.findPacked(library, paths); {
	case library == path.Base(g.loader), isMusl(g.loader) && isMuslPart(library):
		found = true
	case g.isLibcPart(library):
		found = g.add(library, g.libcFolders, nil, o.essential)
	case packed != "":
		paths.lead(path.Dir(packed))
		g.enqueuePacked(g.resolve(packed), inherited, o.essential)
		found = true
	case isDriver(library):
		g.drivers[library] = true
		return needed
	case library != needed:
		found = g.add(library, g.outsideFolders(o, path.Dir(needed)), inherited, o.essential)
	case o.IsRunPath:
		// The loader would not look in the inherited folders, but it may have loaded the library from one already.
		found = g.add(library, slices.Concat(g.libraryPath(), paths.outside, g.usualFolders, inherited), inherited, o.essential)
	default:
		found = g.add(library, slices.Concat(inherited, g.libraryPath(), g.usualFolders), inherited, o.essential)
	}
	if !found && g.missing[library] == nil {
		g.missing[library] = o
	}
	return library
}

// findPacked returns the path of a packed library: one in the object's search path, or else any of that name.
func (g *gatherer) findPacked(library string, paths *searchPath) string {
	for _, folder := range paths.inside {
		if name := path.Join(folder, library); g.resolve(name) != "" {
			return name
		}
	}
	if names := g.byName[library]; names != nil {
		return slices.MinFunc(names, func(a, b string) int { return strings.Count(a, "/") - strings.Count(b, "/") })
	}
	return ""
}

// reportAbsent fails only for what the commands need. A plugin that lacks a library may be one that the app never loads.
func (g *gatherer) reportAbsent() error {
	isAdded := func(library string) bool { return g.bundle.Files[Folder+"/"+library] != "" }
	var problems []error
	for _, library := range slices.Sorted(maps.Keys(g.missing)) {
		switch o := g.missing[library]; {
		case isAdded(library):
		case o.essential:
			problems = append(problems, fmt.Errorf("cannot find %s, which %s needs; --library takes its path", library, o.name))
		default:
			g.Warn("cannot find %s, so %s will load only on a host that has it", library, o.name)
		}
	}
	if drivers := slices.DeleteFunc(slices.Sorted(maps.Keys(g.drivers)), isAdded); len(drivers) > 0 {
		g.Warn("the app expects the host's graphics driver to bring %s", strings.Join(drivers, ", "))
	}
	return errors.Join(problems...)
}
