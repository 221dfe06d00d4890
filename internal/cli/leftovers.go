package cli

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
)

// An output is written under a temporary name, which stays behind if the run is killed. While a run lives it holds a claim
// on that file, so the next run can tell a leftover from work in progress.

func temporaryName() string { return fmt.Sprintf(".sheaf-%016x.tmp", rand.Uint64()) }

// removeLeftovers removes the temporary files in a folder that no run claims, and returns their paths.
func removeLeftovers(folder string) (removed []string) {
	isTemporary := regexp.MustCompile(`^\.sheaf-[0-9a-f]{16}\.tmp$`).MatchString
	// A folder that cannot be listed may still be written to.
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if entry.Type().IsRegular() && isTemporary(entry.Name()) && removeUnclaimed(path) {
			removed = append(removed, path)
		}
	}
	return removed
}
