//go:build freestanding

package system

func (f File) TerminalSize() (rows, columns int) {
	const getWindowSize = 0x5413
	var size [4]uint16
	call(sysIoctl, int(f), getWindowSize, address(&size), 0)
	return int(size[0]), int(size[1])
}
