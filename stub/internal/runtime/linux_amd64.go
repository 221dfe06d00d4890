//go:build freestanding && linux

package runtime

const (
	sysWrite     = 1
	sysMmap      = 9
	sysMadvise   = 28
	sysExit      = 60
	sysFutex     = 202
	sysExitGroup = 231
)

func detectCRC() bool { return hasSSE42() }

// acquire has nothing to do: this processor keeps loads in order.
func acquire() {}
