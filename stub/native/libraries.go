//go:build freestanding || unix

package main

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/patch"
	"github.com/sheaf/sheaf/internal/extract/system"
)

// patches make the app's programs use the libraries that were packed with them. Only a start that extracts reads them.
var patches patch.List

func readPatches(all container.Sorted) {
	e, _ := all.Lookup(self.Libraries + patch.ListName)
	if e == nil {
		must(fault.New(fault.Damaged, "the app's patches are missing"))
	}
	var list []byte
	reader := newReader()
	for i := range e.Pieces {
		piece, err := reader.Bytes(&e.Pieces[i])
		if err != nil {
			giveUp(e.Name, err)
		}
		list = append(list, piece...)
	}
	var err error
	patches, err = patch.Parse(list)
	must(err)
}

// patchedSize returns the size of a file in the cache.
func patchedSize(e *container.Entry) int64 {
	if p := patches.Find(e.Name); p != nil {
		return p.Size(e.Size)
	}
	return e.Size
}

func applyPatch(e *container.Entry, file system.File, folder string) error {
	p := patches.Find(e.Name)
	if p == nil {
		return nil
	}
	for _, w := range p.Writes {
		bytes := w.Bytes
		if w.InFolder {
			bytes = append([]byte(folder), bytes...)
		}
		if err := file.WriteAt(bytes, w.Offset); err != nil {
			return err
		}
	}
	return nil
}

// libraryVariables tell the packed C library where its charset modules and locales are.
func libraryVariables(libraries string) []string {
	charsets := patch.CharsetsVariable + "=" + libraries + patch.CharsetsName
	locales := ""
	if own := system.Getenv("LOCPATH"); own != "" {
		locales = own + ":" + libraries + patch.LocalesName
	} else if !prefersHostLocales() {
		locales = libraries + patch.LocalesName
	}
	// To glibc an empty variable is as good as none, and it replaces that of an app which has started this one.
	return []string{charsets, patch.LocalesVariable + "=" + locales}
}

// prefersHostLocales is asked because glibc does not look into the host's archive of locales once it is given a folder of them.
func prefersHostLocales() bool {
	const folder = "/usr/lib/locale/"
	if !system.Stat(folder + "locale-archive").Exists {
		return false
	}
	for _, variable := range [...]string{"LC_ALL", "LC_CTYPE", "LANG"} {
		if name := system.Getenv(variable); name != "" {
			if name != "C" && name != "POSIX" && system.Index(name, "C.") != 0 {
				return true
			}
			break
		}
	}
	return system.Stat(folder+"C.utf8").Exists || system.Stat(folder+"C.UTF-8").Exists
}
