package convert

import (
	"fmt"
	"math"
	"os"

	"github.com/dustin/go-humanize"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// checkNames holds the members against the limits of the archive that they are to go into.
func checkNames(count, bytes int64) error {
	switch {
	case count > container.MaxEntries:
		return fmt.Errorf("it has %s names, and an archive holds at most %s", humanize.Comma(count), humanize.Comma(container.MaxEntries))
	case bytes > container.MaxNameBytes:
		return fmt.Errorf("its names come to %s, and an archive holds at most %d MiB of them", spellSize(bytes), container.MaxNameBytes>>20)
	}
	return nil
}

// temporaryRoom returns the free bytes in the temporary folder, or no limit if its file system does not tell.
func temporaryRoom() int64 {
	free, total := volumeSpace(os.TempDir())
	if total == 0 {
		return math.MaxInt64
	}
	return addCapped(0, free)
}

// checkRoom fails if the temporary folder cannot hold that many bytes more.
func (u *unpacker) checkRoom(size int64) error {
	if needed := addCapped(u.spooled, uint64(size)); needed > u.room {
		return fmt.Errorf("unpacking needs %s in %s, which has %s free; TMPDIR chooses another folder",
			spellSize(needed), os.TempDir(), humanize.Bytes(uint64(u.room)))
	}
	return nil
}

func spellSize(size int64) string {
	return fmt.Sprintf("%s bytes (%s)", humanize.Comma(size), humanize.Bytes(uint64(size)))
}
