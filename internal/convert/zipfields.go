package convert

import (
	"hash/crc32"
	"io/fs"
	"strings"
	"time"
)

// Values from PKWARE's APPNOTE.TXT, and the extra fields of Info-ZIP that it lists.
const (
	zipEncrypted = 1 << 0
	zipUTF8      = 1 << 11

	zipCreatorUnix   = 3
	zipCreatorDarwin = 19

	zipNTFSField        = 0x000a
	zipUnixField        = 0x000d
	zipTimesField       = 0x5455
	zipOldUnixField     = 0x5855
	zipUnicodePathField = 0x7075

	dosEpochYear = 1980
)

func (m *zipMember) madeOnUnix() bool {
	creator := m.CreatorVersion >> 8
	return creator == zipCreatorUnix || creator == zipCreatorDarwin
}

// mode gives the usual modes to a member that states none. As with unzip, all but folders and links are regular files:
// zip marks what it read from standard input as a pipe.
func (m *zipMember) mode(name string) fs.FileMode {
	mode := m.Mode() & (fs.ModeDir | fs.ModeSymlink | fs.ModePerm)
	if strings.HasSuffix(name, "/") {
		mode = fs.ModeDir | mode.Perm()
	}
	switch {
	case m.madeOnUnix() && mode.Perm() != 0:
		return mode
	case mode.IsDir():
		return impliedFolder
	}
	return mode.Type() | 0o644
}

// storedName returns Info-ZIP's second spelling of the name, unless the first was changed after it.
func (m *zipMember) storedName() string {
	const version = 1
	if f := m.field(zipUnicodePathField); len(f) > 5 && f[0] == version && le.Uint32(f[1:]) == crc32.ChecksumIEEE([]byte(m.Name)) {
		return string(f[5:])
	}
	return m.Name
}

// modified prefers the fields that hold a time in UTC. The header's own is the local time of whoever made the file,
// and like unzip this takes it for ours.
func (m *zipMember) modified() time.Time {
	const hasModified, ticksASecond, secondsFrom1601 = 1, 10_000_000, 11_644_473_600
	year := dosEpochYear + int(m.dosDate>>9)
	fromUnix := func(field []byte) time.Time {
		// The header tells whether the top bit is a sign.
		if year >= 2038 {
			return time.Unix(int64(le.Uint32(field)), 0)
		}
		return time.Unix(int64(int32(le.Uint32(field))), 0)
	}
	if f := m.field(zipNTFSField); len(f) >= 16 && le.Uint16(f[4:]) == 1 && le.Uint64(f[8:]) != 0 {
		ticks := le.Uint64(f[8:])
		return time.Unix(int64(ticks/ticksASecond)-secondsFrom1601, int64(ticks%ticksASecond)*100)
	}
	if f := m.field(zipTimesField); len(f) >= 5 && f[0]&hasModified != 0 {
		return fromUnix(f[1:])
	}
	for _, tag := range []uint16{zipOldUnixField, zipUnixField} {
		if f := m.field(tag); len(f) >= 8 {
			return fromUnix(f[4:]) // after the time of the last access
		}
	}
	month, day := max(time.Month(m.dosDate>>5&0xf), 1), max(int(m.dosDate&0x1f), 1)
	return time.Date(year, month, day, int(m.dosTime>>11), int(m.dosTime>>5&0x3f), int(m.dosTime&0x1f)*2, 0, time.Local)
}
