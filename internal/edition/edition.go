// Package edition tells how two editions of a set of files differ. Each may be an archive or a folder.
package edition

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/work"
)

// Files are the regular files and the links of an edition, by name. Folders, modes and times play no part.
type Files map[string]content

// content is equal for two files that have the same bytes, and for two links that have the same target.
type content struct {
	size   int64
	digest [sha256.Size]byte
	target string
}

func contentOf(ctx context.Context, r io.Reader) (content, error) {
	hash := sha256.New()
	size, err := io.Copy(hash, work.Reader(ctx, r))
	return content{size: size, digest: [sha256.Size]byte(hash.Sum(nil))}, err
}

// OfArchive reads every file of an archive.
func OfArchive(ctx context.Context, a *archive.Archive) (Files, error) {
	entries, err := a.Entries()
	if err != nil {
		return nil, err
	}
	files := Files{}
	for _, e := range entries {
		if e.Kind == container.Link && !e.IsView() {
			files[e.Name] = content{target: e.Target}
		}
	}
	for _, i := range container.ContentOrder(entries) {
		files[entries[i].Name], err = contentOf(ctx, a.Content(&entries[i]))
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

// OfFolder reads every file of a folder. It follows no link, and passes over what no archive can hold, such as a socket.
func OfFolder(ctx context.Context, folder fs.FS) (Files, error) {
	files := Files{}
	return files, fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
		case entry.Type() == fs.ModeSymlink:
			var target string
			target, err = fs.ReadLink(folder, name)
			files[name] = content{target: target}
		case entry.Type().IsRegular():
			files[name], err = contentOfFile(ctx, folder, name)
		}
		return err
	})
}

func contentOfFile(ctx context.Context, folder fs.FS, name string) (content, error) {
	f, err := folder.Open(name)
	if err != nil {
		return content{}, err
	}
	defer f.Close() //nolint:errcheck // only read
	c, err := contentOf(ctx, f)
	if err != nil {
		return c, fmt.Errorf("%s: %w", name, err)
	}
	return c, nil
}
