package libraries

import (
	"bytes"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/sheaf/sheaf/internal/decode/patch"
)

const glibcName = Folder + "/libc.so.6"

// addCompanions adds what glibc loads by itself. Which of them a system has depends on its version.
func (g *gatherer) addCompanions() error {
	if isMusl(g.loader) {
		return nil
	}
	for _, library := range glibcCompanions {
		g.add(library, g.libcFolders, nil, false)
	}
	if !g.add(unwinder, g.libcFolders, nil, false) && g.byName[unwinder] == nil {
		g.Warn("cannot find %s, without which a program aborts when it ends or cancels a thread", unwinder)
	}
	return nil
}

// addLibcData adds glibc's locale and charset modules, and renames the variables by which it is told of them.
func (g *gatherer) addLibcData() error {
	libc := g.bundle.Files[glibcName]
	if libc == "" {
		return nil
	}
	home, _ := g.system.own(filepath.Dir(libc))
	renamed := map[string]string{}
	locales := []string{"/usr/lib/locale/C.utf8", "/usr/lib/locale/C.UTF-8", home + "/locale/C.utf8"}
	found, err := g.addTree("the C.UTF-8 locale", Folder+patch.LocalesName+"/C.utf8", locales)
	if err != nil {
		return err
	}
	if found {
		renamed["LOCPATH"] = patch.LocalesVariable
	}
	if g.usesCharsets {
		found, err := g.addTree("the charset modules", Folder+patch.CharsetsName, []string{home + "/gconv", "/usr" + home + "/gconv"})
		if err != nil {
			return err
		}
		if found {
			renamed["GCONV_PATH"] = patch.CharsetsVariable
		}
	}
	return g.renameVariables(libc, renamed)
}

// addTree adds the files in the first of some folders that the system has.
func (g *gatherer) addTree(what, name string, candidates []string) (found bool, err error) {
	folders := g.system.folders(candidates...)
	if len(folders) == 0 {
		g.Warn("cannot find %s, for which the app will look on the host", what)
		return false, nil
	}
	g.bundle.Added = append(g.bundle.Added, what+" from "+folders[0])
	return true, fs.WalkDir(os.DirFS(folders[0]), ".", func(inner string, entry fs.DirEntry, err error) error {
		// glibc reads no cache of modules in a folder that a variable names.
		if err != nil || entry.IsDir() || entry.Name() == "gconv-modules.cache" {
			return err
		}
		real, err := g.system.follow(filepath.Join(folders[0], inner))
		if info, _ := os.Stat(real); err == nil && info != nil && info.Mode().IsRegular() {
			g.bundle.Files[path.Join(name, inner)] = real
		}
		return nil
	})
}

func (g *gatherer) renameVariables(libc string, renamed map[string]string) error {
	content, err := os.ReadFile(libc)
	if err != nil {
		return err
	}
	var writes []patch.Write
	for _, old := range []string{"GCONV_PATH", "LOCPATH"} {
		if renamed[old] == "" {
			continue
		}
		before := len(writes)
		for at := 0; ; at++ {
			next := bytes.Index(content[at:], []byte(old+"\x00"))
			if next < 0 {
				break
			}
			at += next
			writes = append(writes, patch.Write{Offset: int64(at), Bytes: []byte(renamed[old])})
		}
		if len(writes) == before {
			g.Warn("%s does not read %s, so it will not find what was added for that", libc, old)
		}
	}
	if p := g.patchOf(glibcName); len(writes) > 0 {
		p.Writes = append(p.Writes, writes...)
	}
	return nil
}

func (g *gatherer) patchOf(name string) *patch.File {
	for i := range g.bundle.Patches {
		if g.bundle.Patches[i].Name == name {
			return &g.bundle.Patches[i]
		}
	}
	g.bundle.Patches = append(g.bundle.Patches, patch.File{Name: name})
	return &g.bundle.Patches[len(g.bundle.Patches)-1]
}
