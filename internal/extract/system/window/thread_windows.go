//go:build freestanding

package window

import (
	"sync/atomic"

	"github.com/sheaf/sheaf/stub/internal/runtime"
)

//go:cgo_import_dynamic window.initCommonControlsEx InitCommonControlsEx "comctl32.dll"
//go:cgo_import_dynamic window.createEvent CreateEventW "kernel32.dll"
//go:cgo_import_dynamic window.getModuleHandle GetModuleHandleW "kernel32.dll"
//go:cgo_import_dynamic window.setDefaultDllDirectories SetDefaultDllDirectories "kernel32.dll"
//go:cgo_import_dynamic window.setEvent SetEvent "kernel32.dll"
//go:cgo_import_dynamic window.waitForSingleObject WaitForSingleObject "kernel32.dll"
//go:cgo_import_dynamic window.createDialogIndirectParam CreateDialogIndirectParamW "user32.dll"
//go:cgo_import_dynamic window.dispatchMessage DispatchMessageW "user32.dll"
//go:cgo_import_dynamic window.getMessage GetMessageW "user32.dll"
//go:cgo_import_dynamic window.getSystemMetrics GetSystemMetrics "user32.dll"
//go:cgo_import_dynamic window.isDialogMessage IsDialogMessageW "user32.dll"
//go:cgo_import_dynamic window.isWindowVisible IsWindowVisible "user32.dll"
//go:cgo_import_dynamic window.loadIcon LoadIconW "user32.dll"
//go:cgo_import_dynamic window.loadImage LoadImageW "user32.dll"
//go:cgo_import_dynamic window.translateMessage TranslateMessage "user32.dll"
var initCommonControlsEx, createEvent, getModuleHandle, setDefaultDllDirectories, setEvent, waitForSingleObject,
	createDialogIndirectParam, dispatchMessage, getMessage, getSystemMetrics, isDialogMessage, isWindowVisible, loadIcon, loadImage,
	translateMessage uintptr

// The window has a thread of its own, which only passes messages on and so always answers. Other threads change the
// controls by messages, for which they wait. It never waits for them.

// Event is something that the user has done.
type Event uint32

// The events. The first three are the buttons of a Page, and Dismissed is also Escape and the window's own button.
const (
	Main Event = 1 << iota
	Other
	Dismissed
	// Edited says that the folder has changed.
	Edited
)

var (
	thread runtime.Thread
	dialog uintptr
	// events are those that no one has taken, and signal is set after each.
	events atomic.Uint32
	signal uintptr
)

// Open makes the window, hidden, unless it is there. It reports false where there is no desktop to have one.
func Open() bool {
	if signal == 0 {
		signal = runtime.Call(createEvent, 0, 0, 0, 0)
		if thread.Start(run) {
			awaitSignal()
		}
	}
	return dialog != 0
}

func awaitSignal() {
	const forever = 1<<32 - 1
	call(waitForSingleObject, signal, forever)
}

// Wait returns the next event.
func Wait() Event {
	for {
		if waiting := events.Load(); waiting != 0 {
			first := waiting & -waiting
			events.Add(-first)
			return Event(first)
		}
		awaitSignal()
	}
}

// IsDismissed reports whether Wait would find that event. Any thread may ask.
func IsDismissed() bool { return Event(events.Load())&Dismissed != 0 }

func raise(e Event) {
	for old := events.Load(); !events.CompareAndSwap(old, old|uint32(e)); {
		old = events.Load()
	}
	call(setEvent, signal)
}

func run() {
	create()
	call(setEvent, signal)
	var message struct { // MSG
		window  uintptr
		kind    uint32
		command uintptr
		_       [3]uintptr
	}
	for dialog != 0 && call(getMessage, address(&message), 0, 0, 0) > 0 {
		if message.window == dialog && message.kind == runtime.CommandMessage {
			obey(uint16(message.command), uint16(message.command>>16))
		} else if call(isDialogMessage, dialog, address(&message)) == 0 {
			call(translateMessage, address(&message))
			call(dispatchMessage, address(&message))
		}
	}
}

func create() {
	// The file usually lies among downloads, where no library should be looked for.
	const onlySystemFolder, progressClass = 0x800, 0x20
	call(setDefaultDllDirectories, onlySystemFolder)
	startCOM()
	classes := [2]uint32{8, progressClass}
	call(initCommonControlsEx, address(&classes))
	program := runtime.Call(getModuleHandle, 0)
	dialog = runtime.Call(createDialogIndirectParam, program, address(&template()[0]), 0, runtime.DialogProcedure(), 0)
	if dialog == 0 {
		return
	}

	const ownIcon, systemIcon, kindIcon, smallSide = 1, 32512, 1, 49
	const setIcon, setStaticIcon, setLimit = 0x80, 0x170, 0xc5
	large := runtime.Call(loadIcon, program, ownIcon)
	if large == 0 {
		large = runtime.Call(loadIcon, 0, systemIcon)
	}
	side := uintptr(call(getSystemMetrics, smallSide))
	call(sendMessage, dialog, setIcon, 0, runtime.Call(loadImage, program, ownIcon, kindIcon, side, side, 0))
	call(sendMessage, dialog, setIcon, 1, large)
	call(sendMessage, item(idIcon), setStaticIcon, large, 0)
	call(sendMessage, item(idSecret), setLimit, 0, 0) // as long as may be
}

// obey takes a WM_COMMAND. Enter brings that of the main button even on a page that has none.
func obey(id, notice uint16) {
	const clicked, changed = 0, 0x300
	switch {
	case id == idFolder && notice == changed:
		raise(Edited)
	case notice != clicked:
	case id == idCancel:
		raise(Dismissed)
	case call(isWindowVisible, item(id)) == 0:
	case id == idMain:
		raise(Main)
	case id == idOther:
		raise(Other)
	case id == idBrowse:
		if folder := pickFolder(contentOf(idFolder)); folder != "" {
			setText(idFolder, folder)
		}
		focus(idFolder) // so that Enter goes on
	}
}
