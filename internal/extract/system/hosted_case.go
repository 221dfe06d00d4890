//go:build !freestanding

package system

import (
	"os"
	"path/filepath"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"
)

// given holds the paths that this process has given to files, by a spelling without case or composed accents.
var given struct {
	sync.Mutex
	paths map[string]string
}

// renameUnlessTaken keeps one file of an archive from replacing another whose name the system takes for the same.
func (d Folder) renameUnlessTaken(from, to string, replace bool) error {
	path := filepath.Join(d.root.Name(), to)
	key := norm.NFD.String(strings.ToUpper(path))
	given.Lock()
	defer given.Unlock()
	if other, found := given.paths[key]; found && other != path {
		// A volume may tell them apart all the same.
		first, _ := os.Lstat(other)
		if second, _ := os.Lstat(path); os.SameFile(first, second) {
			return errSameName
		}
	}
	if err := d.rename(from, to, replace); err != nil {
		return err
	}
	if given.paths == nil {
		given.paths = make(map[string]string)
	}
	given.paths[key] = path
	return nil
}
