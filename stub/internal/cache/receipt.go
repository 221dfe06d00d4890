//go:build freestanding || unix

package cache

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/extract/system"
)

const receiptName = "/receipt"

// receipt says that a copy was whole, and lets a start see cheaply that it still is. Removing a file changes the times
// of its folder, so it is enough to look at the folders, however many files there are. Some cleaners put a folder's
// time of modification back, but none can do that to its time of change.
type receipt struct {
	executable, program string
	watched             []string // each folder, and the program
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

func (a *App) writeReceipt(copyPath string, entries []container.Entry) error {
	watched := []string{".", a.Program}
	for i := range entries {
		if entries[i].Kind == container.Folder {
			watched = append(watched, entries[i].Name)
		}
	}
	var content []byte
	for _, field := range append([]string{a.Executable, a.Program, fingerprint(copyPath, watched)}, watched...) {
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
	const oddMultiplier = 0x9e3779b97f4a7c15
	files, err := system.OpenFolder(copyPath + "/files")
	if err != nil {
		return ""
	}
	var sum uint64
	for _, name := range watched {
		s := files.Stat(name)
		for _, n := range [...]int64{s.Size, s.Modified.Seconds, s.Modified.Nanos, s.Changed.Seconds, s.Changed.Nanos} {
			sum = (sum + uint64(n) + 1) * oddMultiplier
		}
	}
	files.Close()
	return string(wire.AppendUint64(nil, sum)) + system.BootID()
}
