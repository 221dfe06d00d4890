package pdf

import (
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// The runtime checks only a part of what it has cached, and runs the rest as it finds it. So each file gets a checksum beside it.
const sumSuffix = ".sum"

// cachedFiles leaves out those that another process is still writing.
func cachedFiles(folder string) (names []string) {
	versions, _ := os.ReadDir(folder) // a cache that cannot be read is an empty one
	for _, version := range versions {
		files, _ := os.ReadDir(filepath.Join(folder, version.Name()))
		for _, f := range files {
			if !strings.Contains(f.Name(), ".") {
				names = append(names, filepath.Join(folder, version.Name(), f.Name()))
			}
		}
	}
	return names
}

func checksumOf(name string) (string, error) {
	f, err := os.Open(name) //nolint:gosec // it is in our own cache
	if err != nil {
		return "", err
	}
	defer f.Close() //nolint:errcheck // only read
	sum := crc32.NewIEEE()
	size, err := io.Copy(sum, f)
	return fmt.Sprintf("%d %08x\n", size, sum.Sum32()), err
}

// dropDamaged removes the files that do not match their checksums, and reports whether the rest can be trusted.
func dropDamaged(folder string) (isSound bool) {
	for _, name := range cachedFiles(folder) {
		noted, _ := os.ReadFile(name + sumSuffix) //nolint:gosec // as above
		if sum, err := checksumOf(name); err == nil && sum == string(noted) {
			continue
		}
		_ = os.Remove(name + sumSuffix) // it may be missing
		if err := os.Remove(name); err != nil && !os.IsNotExist(err) {
			return false
		}
	}
	return true
}

// noteChecksums gives one to each file that has just been made.
func noteChecksums(folder string) {
	for _, name := range cachedFiles(folder) {
		if _, err := os.Stat(name + sumSuffix); err == nil {
			continue
		}
		if sum, err := checksumOf(name); err == nil {
			_ = os.WriteFile(name+sumSuffix, []byte(sum), 0o600) // without it, the next run compiles again
		}
	}
}
