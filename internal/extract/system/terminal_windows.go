//go:build freestanding

package system

//go:cgo_import_dynamic system.getConsoleScreenBufferInfo GetConsoleScreenBufferInfo "kernel32.dll"
var getConsoleScreenBufferInfo uintptr

// HomeVariable names the user's own folder.
const HomeVariable = "USERPROFILE"

func (f File) TerminalSize() (rows, columns int) {
	var info struct {
		columns           int16
		_                 [5]int16
		top, _, bottom, _ int16
		_                 int16
	}
	call(getConsoleScreenBufferInfo, uintptr(f), address(&info))
	if info.columns == 0 {
		return 0, 0
	}
	return int(info.bottom-info.top) + 1, int(info.columns)
}
