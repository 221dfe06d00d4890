package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"
)

// folder is an input. Its name tells what it holds, and which targets apply.
type folder struct {
	name, path string
	files      []file // the regular ones
	size       int64
}

type file struct {
	name string
	size int64
}

type kind int

const (
	texts kind = iota
	wordList
	executables
	forRecipes
	notText
)

// withoutText are the corpora that are mostly pictures, small gzip files or a large runtime.
var withoutText = []string{"photos", "icons", "screenshots", "manpages", "node", "jre"}

func (f *folder) kind() kind {
	switch {
	case f.name == "web2" || f.name == "american" || strings.HasPrefix(f.name, "list-"):
		return wordList
	case strings.HasPrefix(f.name, "programs"):
		return executables
	case slices.Contains(withStreams, f.name) || slices.Contains(withNearCopies, f.name):
		return forRecipes
	case slices.Contains(withoutText, f.name):
		return notText
	}
	return texts
}

func findFolders(corpora string, paths []string) (folders []*folder, err error) {
	err = attempt(func() {
		if corpora != "" {
			for _, entry := range must(os.ReadDir(corpora)) {
				if !strings.HasPrefix(entry.Name(), ".") && !entry.Type().IsRegular() {
					paths = append(paths, filepath.Join(corpora, entry.Name()))
				}
			}
		}
		expect(len(paths) > 0, "nothing to measure\nhint: name some folders, or run scripts/corpora.sh DIR and give -corpora DIR")
		for _, path := range paths {
			expect(must(os.Stat(path)).IsDir(), "%s is not a folder", path)
			f := scanFolder(path)
			expect(f.size > 0, "%s is empty", path)
			folders = append(folders, f)
		}
	})
	return folders, err
}

func scanFolder(path string) *folder {
	path = must(filepath.Abs(path))
	f := &folder{name: filepath.Base(path), path: must(filepath.EvalSymlinks(path))}
	check(filepath.WalkDir(f.path, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			size := must(entry.Info()).Size()
			f.files, f.size = append(f.files, file{filepath.ToSlash(must(filepath.Rel(f.path, path))), size}), f.size+size
		}
		return err
	}))
	return f
}

// newFolder makes an input of one file.
func (b *bench) newFolder(name string, data []byte) *folder {
	dir := b.fresh("input")
	writeFile(filepath.Join(dir, name), data)
	return scanFolder(dir)
}

func (b *bench) inputsOf(k kind) []*folder {
	return slices.DeleteFunc(slices.Clone(b.inputs), func(f *folder) bool { return f.kind() != k })
}

// preferred returns the input of this name, or else the first of its kind.
func (b *bench) preferred(name string, k kind) *folder {
	all := b.inputsOf(k)
	if len(all) == 0 {
		check(lacking("a folder such as " + name))
	}
	return all[max(0, slices.IndexFunc(all, func(f *folder) bool { return f.name == name }))]
}

// focus returns the input for the figures that are taken on one only.
func (b *bench) focus() *folder { return b.preferred("pg", texts) }

func (f *folder) join(name string) string { return filepath.Join(f.path, name) }

func (f *folder) read(name string) []byte { return must(os.ReadFile(f.join(name))) }

func (f *folder) has(name string) bool {
	return slices.ContainsFunc(f.files, func(other file) bool { return other.name == name })
}

// page returns the document to read alone: the one that the targets name, or else a file of the median size.
func (f *folder) page() string {
	if named := "sql-createtable.html"; f.has(named) {
		return named
	}
	files := slices.Clone(f.files)
	slices.SortStableFunc(files, func(a, b file) int { return int(a.size - b.size) })
	return files[len(files)/2].name
}

// text returns the files that are UTF-8, end to end.
func (f *folder) text() (text []byte) {
	for _, file := range f.files {
		if data := f.read(file.name); utf8.Valid(data) && bytes.IndexByte(data, 0) < 0 {
			text = append(text, data...)
		}
	}
	return text
}

// expectCopy checks that dir has exactly the folder's regular files, and then removes it.
func (f *folder) expectCopy(dir string) {
	expect(slices.Equal(scanFolder(dir).files, f.files), "%s came back with other names or sizes", f.name)
	for _, file := range f.files {
		expect(digest(f.join(file.name)) == digest(filepath.Join(dir, file.name)), "%s came back changed", file.name)
	}
	check(os.RemoveAll(dir))
}

func digest(path string) string {
	file, sum := must(os.Open(path)), sha256.New()
	_, err := io.Copy(sum, file)
	check(errors.Join(err, file.Close()))
	return fmt.Sprintf("%x", sum.Sum(nil))
}

func writeFile(path string, data []byte) {
	check(os.MkdirAll(filepath.Dir(path), 0o755))
	check(os.WriteFile(path, data, 0o644))
}

func sizeOf(path string) float64 { return float64(must(os.Stat(path)).Size()) }
