//go:build freestanding || unix

package cache

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/extract/system"
)

const receiptName, baitName = "/receipt", "/bait"

// maxWatched is how many folders a start has the time to look at: about a millisecond's worth.
const maxWatched = 512

// receipt says that a copy was whole, and lets a start see cheaply that it still is. Removing a file changes the times
// of its folder, so it is enough to look at the folders, however many files there are. Some cleaners put a folder's
// time of modification back, but none can do that to its time of change.
//
// Of an app with more than maxWatched folders, the receipt has those nearest the top. It then also lapses at the end of the
// day, or when the bait is gone: a file that is older than the app's and never read, so a cleaner that goes by age takes it first.
type receipt struct {
	executable, program string
	watched             []string // folders, and the programs
	fingerprint         string   // of those
}

// In the file, each of those is a length and its bytes. One that is cut short or empty matches no fingerprint.
func readReceipt(copyPath string) (r receipt) {
	c := wire.Cursor{Rest: []byte(system.ReadFile(copyPath + receiptName))}
	r.executable, r.program, r.fingerprint = string(c.Bytes()), string(c.Bytes()), string(c.Bytes())
	for len(c.Rest) > 0 {
		r.watched = append(r.watched, string(c.Bytes()))
	}
	return r
}

// topFolders returns up to maxWatched folders, a level at a time.
func topFolders(entries []container.Entry) (folders []string) {
	for depth, found := 0, true; found; depth++ {
		found = false
		for i := range entries {
			if e := &entries[i]; e.Kind == container.Folder && len(folders) < maxWatched && depthOf(e.Name) == depth {
				folders, found = append(folders, e.Name), true
			}
		}
	}
	return folders
}

func depthOf(name string) (slashes int) {
	for i := range len(name) {
		if name[i] == '/' {
			slashes++
		}
	}
	return slashes
}

func (a *App) watched(entries []container.Entry) []string {
	return append(append([]string{"."}, a.Programs...), topFolders(entries)...)
}

// layBait comes before any file is written. If it fails, each start looks at every file.
func layBait(copyPath string) {
	folder, err := system.OpenFolder(copyPath)
	if err != nil {
		return
	}
	if file, err := folder.Create(baitName[1:]); err == nil {
		_ = file.Finish(0o600, system.Time{Seconds: 1})
	}
	folder.Close()
}

func (a *App) writeReceipt(copyPath string, watched []string) error {
	var content []byte
	for _, field := range append([]string{a.Executable, a.Programs[0], fingerprint(copyPath, watched)}, watched...) {
		content = wire.AppendString(content, field)
	}
	folder, err := system.OpenFolder(copyPath)
	if err != nil {
		return err
	}
	const draft = "receipt.new"
	folder.Remove(draft)
	file, err := folder.Create(draft)
	if err == nil {
		err = file.WriteAt(content, 0)
		file.Close()
	}
	if err == nil {
		err = folder.Rename(draft, receiptName[1:], true)
	}
	folder.Close()
	return err
}

func isUnchanged(copyPath string) bool {
	r := readReceipt(copyPath)
	return r.fingerprint != "" && r.fingerprint == fingerprint(copyPath, r.watched)
}

// fingerprint also differs after the system has started again: a power cut can leave new files empty.
func fingerprint(copyPath string, watched []string) string {
	files, err := system.OpenFolder(copyPath + "/files")
	if err != nil {
		return ""
	}
	var sum uint64
	for _, name := range watched {
		s := files.Stat(name)
		for _, n := range [...]int64{s.Size, s.Modified.Seconds, s.Modified.Nanos, s.Changed.Seconds, s.Changed.Nanos} {
			sum = mix(sum, n)
		}
	}
	files.Close()
	if len(watched) >= maxWatched {
		if !system.Stat(copyPath + baitName).Exists {
			return ""
		}
		// The copy's time is that of this start.
		sum = mix(sum, system.Stat(copyPath).Modified.Seconds/day)
	}
	return string(wire.AppendUint64(nil, sum)) + system.BootID()
}

func mix(sum uint64, n int64) uint64 {
	const oddMultiplier = 0x9e3779b97f4a7c15
	return (sum + uint64(n) + 1) * oddMultiplier
}
