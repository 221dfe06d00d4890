package stubsource

import (
	"crypto/sha256"
	"fmt"
	"go/parser"
	"go/token"
	"hash"
	"io/fs"
	"path"
	"slices"
	"strings"
)

const module = "github.com/sheaf/sheaf/"

// sourceTypes are the files that a build reads.
var sourceTypes = []string{".go", ".s", ".js", ".css", ".html"}

// isHidden is true of what editors and file managers leave in a folder.
func isHidden(name string) bool { return strings.HasPrefix(name, ".") }

func isSource(name string) bool {
	return slices.Contains(sourceTypes, path.Ext(name)) && !strings.HasSuffix(name, "_test.go") && !isHidden(name)
}

// Digest hashes the source in some folders of the checkout, that of the packages which it imports for any system,
// and the versions of the libraries that it uses. A folder that ends in "/..." includes those below it.
func Digest(checkout fs.FS, folders ...string) (string, error) {
	d := digest{checkout: checkout, hash: sha256.New(), seen: map[string]bool{}}
	for _, folder := range folders {
		if err := d.addFolder(folder); err != nil {
			return "", err
		}
	}
	for _, file := range []string{"go.mod", "tools/go.mod"} {
		if err := d.addVersions(file); err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%x", d.hash.Sum(nil)), nil
}

type digest struct {
	checkout fs.FS
	hash     hash.Hash
	seen     map[string]bool // folders
	outside  []string        // the imports that are not ours
}

func (d *digest) addFolder(pattern string) error {
	if d.seen[pattern] {
		return nil
	}
	d.seen[pattern] = true
	folder, deep := strings.CutSuffix(pattern, "/...")
	entries, err := fs.ReadDir(d.checkout, folder)
	for i := 0; i < len(entries) && err == nil; i++ {
		switch name := path.Join(folder, entries[i].Name()); {
		case entries[i].IsDir() && deep:
			err = d.addFolder(name + "/...")
		case isSource(entries[i].Name()):
			err = d.addFile(name)
		}
	}
	return err
}

func (d *digest) addFile(name string) error {
	text, err := fs.ReadFile(d.checkout, name)
	if err != nil {
		return err
	}
	fmt.Fprintf(d.hash, "%s %d\n%s", name, len(text), text)
	if path.Ext(name) != ".go" {
		return nil
	}
	file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
	if err != nil {
		return err
	}
	for _, spec := range file.Imports {
		imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
		if !ours {
			d.outside = append(d.outside, imported)
		} else if err := d.addFolder(imported); err != nil {
			return err
		}
	}
	return nil
}

func (d *digest) addVersions(goMod string) error {
	text, err := fs.ReadFile(d.checkout, goMod)
	for line := range strings.Lines(string(text)) {
		words := strings.Fields(strings.TrimPrefix(line, "require "))
		provides := func(imported string) bool { return strings.HasPrefix(imported+"/", words[0]+"/") }
		if len(words) >= 2 && words[0] != "go" && slices.ContainsFunc(d.outside, provides) {
			fmt.Fprintln(d.hash, words[0], words[1])
		}
	}
	return err
}
