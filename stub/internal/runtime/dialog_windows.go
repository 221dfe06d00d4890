//go:build freestanding

package runtime

//go:cgo_import_dynamic runtime.postMessage PostMessageW "user32.dll"
var postMessage uintptr

// CommandMessage is WM_APP.
const CommandMessage = 0x8000

// DialogProcedure returns the address of a DLGPROC that posts each WM_COMMAND to its dialog as a CommandMessage, and leaves
// all else to Windows. Go code then finds the commands in its message loop, and is never called by Windows.
func DialogProcedure() uintptr
