package convert

import (
	"errors"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/scratch"
)

// maxLinks is how many symbolic links one name may pass through, as on Linux.
const maxLinks = 40

var (
	errLinkLoop  = errors.New("too many levels of symbolic links")
	errLinkOut   = errors.New("a symbolic link leads out of the archive")
	errNotFolder = errors.New("not a folder")
)

// Tree is what a zip or tar file holds. Unlike most file systems it takes names that are not UTF-8.
// Contents lie in a temporary file until Close, so memory grows only with the number of names.
type Tree struct {
	root  *node
	spool *scratch.File
}

var _ interface {
	fs.ReadLinkFS
	fs.StatFS
} = (*Tree)(nil)

// node is a file of any kind. Hard links are nodes with the same stretch of the spool.
type node struct {
	name         string
	mode         fs.FileMode
	modified     time.Time
	offset, size int64
	target       string
	parent       *node
	children     map[string]*node
}

func (n *node) Name() string       { return n.name }
func (n *node) Size() int64        { return n.size }
func (n *node) Mode() fs.FileMode  { return n.mode }
func (n *node) ModTime() time.Time { return n.modified }
func (n *node) IsDir() bool        { return n.mode.IsDir() }

// Sys is the same for every path that leads to a node, which lets a walk notice a cycle.
func (n *node) Sys() any { return n }

func (n *node) isLink() bool { return n.mode&fs.ModeSymlink != 0 }

// Close removes the temporary file.
func (t *Tree) Close() error { return t.spool.Close() }

// Open implements fs.FS.
func (t *Tree) Open(name string) (fs.File, error) {
	n, err := t.follow("open", name)
	if err != nil {
		return nil, err
	}
	if !n.IsDir() {
		return &file{io.NewSectionReader(t.spool, n.offset, n.size), n}, nil
	}
	return &folder{n, slices.Sorted(maps.Keys(n.children))}, nil
}

// Stat implements fs.StatFS.
func (t *Tree) Stat(name string) (fs.FileInfo, error) {
	n, err := t.follow("stat", name)
	if err != nil {
		return nil, err
	}
	return n, nil
}

// followed is a node under the name of a link to it.
type followed struct {
	*node
	as string
}

func (f followed) Name() string { return f.as }

func (t *Tree) follow(op, name string) (followed, error) {
	n, err := t.find(op, name, true)
	return followed{n, name[strings.LastIndexByte(name, '/')+1:]}, err
}

// Lstat implements fs.ReadLinkFS.
func (t *Tree) Lstat(name string) (fs.FileInfo, error) {
	n, err := t.find("lstat", name, false)
	if err != nil {
		return nil, err
	}
	return n, nil
}

// ReadLink implements fs.ReadLinkFS.
func (t *Tree) ReadLink(name string) (string, error) {
	n, err := t.find("readlink", name, false)
	if err != nil {
		return "", err
	}
	if !n.isLink() {
		return "", &fs.PathError{Op: "readlink", Path: name, Err: fs.ErrInvalid}
	}
	return n.target, nil
}

func (t *Tree) find(op, name string, followLast bool) (n *node, err error) {
	err = fs.ErrInvalid
	if name == "." || container.SafeName(name) {
		links := maxLinks
		n, err = t.root.walk(name, followLast, &links)
	}
	if err != nil {
		return nil, &fs.PathError{Op: op, Path: name, Err: err}
	}
	return n, nil
}

// walk goes from a folder along a path, and counts down the links that it may still follow.
func (n *node) walk(path string, followLast bool, links *int) (*node, error) {
	element, rest, more := strings.Cut(path, "/")
	next := n.children[element]
	switch {
	case !n.IsDir():
		return nil, errNotFolder
	case element == "" || element == ".":
		next = n
	case element == ".." && n.parent == nil:
		return nil, errLinkOut
	case element == "..":
		next = n.parent
	case next == nil:
		return nil, fs.ErrNotExist
	case next.isLink() && (more || followLast):
		*links--
		if *links < 0 {
			return nil, errLinkLoop
		}
		if strings.HasPrefix(next.target, "/") {
			return nil, errLinkOut
		}
		var err error
		next, err = n.walk(next.target, true, links)
		if err != nil {
			return nil, err
		}
	}
	if !more {
		return next, nil
	}
	return next.walk(rest, followLast, links)
}

type file struct {
	*io.SectionReader
	node followed
}

func (f *file) Stat() (fs.FileInfo, error) { return f.node, nil }
func (f *file) Close() error               { return nil }

type folder struct {
	node   followed
	unread []string
}

func (f *folder) Stat() (fs.FileInfo, error) { return f.node, nil }
func (f *folder) Close() error               { return nil }

func (f *folder) Read([]byte) (int, error) {
	return 0, &fs.PathError{Op: "read", Path: f.node.name, Err: errors.New("is a folder")}
}

func (f *folder) ReadDir(count int) ([]fs.DirEntry, error) {
	if count > 0 && len(f.unread) == 0 {
		return nil, io.EOF
	}
	if count <= 0 || count > len(f.unread) {
		count = len(f.unread)
	}
	entries := make([]fs.DirEntry, count)
	for i, name := range f.unread[:count] {
		entries[i] = fs.FileInfoToDirEntry(f.node.children[name])
	}
	f.unread = f.unread[count:]
	return entries, nil
}
