package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/sheaf/sheaf/internal/testkit/stubsource"
)

// unusedFor is how long an entry of the cache outlives its last use.
const unusedFor = 5 * 24 * time.Hour

// cache is a folder of results, each named by a hash of all that went into it. An entry never changes, and
// appears in one step, so any number of builds can share the folder. It can be deleted between builds.
type cache struct {
	dir string
	// making has a *sync.Mutex for each key, so that variants which are built side by side make an entry once.
	making sync.Map
}

// openCache opens the user's cache, and removes the entries that have gone out of use.
func openCache() (*cache, error) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return nil, err
	}
	c := &cache{dir: filepath.Join(dir, "sheaf-stubbuild")}
	if err := os.MkdirAll(c.dir, 0o700); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(c.dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > unusedFor {
			_ = os.Remove(filepath.Join(c.dir, entry.Name())) // another build may have been quicker
		}
	}
	return c, err
}

// keyOf hashes the inputs of a result.
func keyOf(inputs ...string) string {
	hash := sha256.New()
	for _, input := range inputs {
		fmt.Fprintf(hash, "%d:%s", len(input), input)
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// file returns the path of an entry, which it makes first if need be.
func (c *cache) file(key string, produce func() ([]byte, error)) (string, error) {
	lock, _ := c.making.LoadOrStore(key, new(sync.Mutex))
	lock.(*sync.Mutex).Lock()
	defer lock.(*sync.Mutex).Unlock()

	path, now := filepath.Join(c.dir, key), time.Now()
	if os.Chtimes(path, now, now) == nil {
		return path, nil
	}
	result, err := produce()
	if err != nil {
		return "", err
	}
	part := fmt.Sprintf("%s.%d.part", path, os.Getpid())
	if err := os.WriteFile(part, result, 0o600); err != nil {
		return "", err
	}
	return path, os.Rename(part, path)
}

// encoded returns what a slow encoder makes of its inputs. The encoder is the package in the given folder of this tool.
func (t *toolchain) encoded(folder string, encode func() []byte, inputs ...string) ([]byte, error) {
	encoder, err := stubsource.Digest(t.checkout(), "tools/stubbuild/"+folder)
	if err != nil {
		return nil, err
	}
	path, err := t.cache.file(keyOf(append(inputs, encoder)...), func() ([]byte, error) { return encode(), nil })
	if err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}
