//go:build freestanding && linux

package runtime

const (
	sysWrite     = 64
	sysExit      = 93
	sysExitGroup = 94
	sysFutex     = 98
	sysMmap      = 222
	sysMadvise   = 233
)

func detectCRC() bool {
	const atHWCap, capCRC32 = 16, 1 << 7
	return Auxiliary(atHWCap)&capCRC32 != 0
}

// acquire keeps later loads from passing earlier ones.
func acquire()

// Until has no instructions of its own here.
var Until func(text []byte, b byte) int
