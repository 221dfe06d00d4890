//go:build freestanding

package window

import "github.com/sheaf/sheaf/stub/internal/runtime"

//go:cgo_import_dynamic window.getClientRect GetClientRect "user32.dll"
//go:cgo_import_dynamic window.getDlgItem GetDlgItem "user32.dll"
//go:cgo_import_dynamic window.getWindowRect GetWindowRect "user32.dll"
//go:cgo_import_dynamic window.mapDialogRect MapDialogRect "user32.dll"
//go:cgo_import_dynamic window.messageBox MessageBoxW "user32.dll"
//go:cgo_import_dynamic window.postMessage PostMessageW "user32.dll"
//go:cgo_import_dynamic window.sendMessage SendMessageW "user32.dll"
//go:cgo_import_dynamic window.setForegroundWindow SetForegroundWindow "user32.dll"
//go:cgo_import_dynamic window.setWindowPos SetWindowPos "user32.dll"
//go:cgo_import_dynamic window.isIconic IsIconic "user32.dll"
//go:cgo_import_dynamic window.showWindow ShowWindow "user32.dll"
var getClientRect, getDlgItem, getWindowRect, mapDialogRect, messageBox, postMessage, sendMessage, setForegroundWindow,
	setWindowPos, isIconic, showWindow uintptr

// Body is what a page has between its prompt and its buttons.
type Body uint16

// The bodies. A page may also have none.
const (
	FolderField Body = idFolder // with Browse
	SecretField Body = idSecret
	LongText    Body = idText
	ProgressBar Body = idBar
)

// Page is all that the window shows at one time.
type Page struct {
	Title  string
	Prompt Phrase
	Body   Body
	// Content is that of the body, and Note a line below a body of one row.
	Content, Note string
	// Enter presses Main, and Escape Dismiss. An empty one is left out.
	Other, Main, Dismiss Phrase
}

// Flags of SetWindowPos.
const keepSize, keepPlace, keepOrder, quietly, show, hide = 0x1, 0x2, 0x4, 0x10, 0x40, 0x80

// setWindowText is WM_SETTEXT.
const setWindowText = 0xc

type rectangle struct{ left, top, right, bottom int32 }

var shown bool

// Show replaces the page, and forgets what was done to the one before. The window must be open.
func Show(p *Page) {
	call(sendMessage, dialog, setWindowText, 0, wide(p.Title))
	if call(isIconic, dialog) != 0 {
		const restore = 9
		call(showWindow, dialog, restore) // or else its size cannot be set
	}
	for _, body := range [...]Body{FolderField, SecretField, LongText, ProgressBar} {
		setVisible(item(uint16(body)), body == p.Body)
	}
	setVisible(item(idIcon), true)
	setText(uint16(p.Body), p.Content)
	SetProgress(0)
	setLabel(idPrompt, p.Prompt.String())
	setLabel(idNote, p.Note)
	setText(idBrowse, Browse.String())
	setVisible(item(idBrowse), p.Body == FolderField)
	setLabel(idOther, p.Other.String())
	setLabel(idMain, p.Main.String())
	setLabel(idCancel, p.Dismiss.String())
	if p.Body == 0 {
		move(idNote, textLeft, bodyTop)
	} else {
		move(idNote, textLeft, noteTop)
	}
	if p.Body == LongText {
		setHeight(tallHeight)
	} else {
		setHeight(shortHeight)
	}
	events.Store(0)
	if !shown {
		shown = true
		call(setWindowPos, dialog, 0, 0, 0, 0, 0, keepSize|keepPlace|show)
		call(setForegroundWindow, dialog)
	}
	switch {
	case p.Body == FolderField || p.Body == SecretField:
		focus(uint16(p.Body))
	case p.Main != "":
		focus(idMain)
	case p.Body == ProgressBar:
		focus(idBar) // on Cancel, a second Enter would stop what the first began
	default:
		focus(idCancel)
	}
}

// Hide takes the window from the screen, until the next Show.
func Hide() {
	if shown {
		shown = false
		const hidden = 0
		call(showWindow, dialog, hidden) // which also activates another window
	}
}

// SetNote changes that of the page.
func SetNote(note string) { setLabel(idNote, note) }

// SetProgress moves the bar. It does not wait, and any thread may call it.
func SetProgress(percent int64) {
	const setPosition = 0x402
	call(postMessage, item(idBar), setPosition, uintptr(percent), 0)
}

// Content returns what is in a field now.
func (b Body) Content() string { return contentOf(uint16(b)) }

// Alert shows an error in a message box, and returns when that is closed.
func Alert(title, text string) {
	const errorIcon, inFront = 0x10, 0x10000
	call(messageBox, 0, wide(text), wide(title), errorIcon|inFront)
}

//go:noinline
func item(id uint16) uintptr { return runtime.Call(getDlgItem, dialog, uintptr(id)) }

//go:noinline
func setText(id uint16, text string) {
	call(sendMessage, item(id), setWindowText, 0, wide(text))
}

//go:noinline
func contentOf(id uint16) string {
	const getText, getLength = 0xd, 0xe
	units := make([]uint16, call(sendMessage, item(id), getLength, 0, 0)+1)
	return narrow(units[:call(sendMessage, item(id), getText, uintptr(len(units)), address(&units[0]))])
}

// setLabel hides a control that has no text.
//
//go:noinline
func setLabel(id uint16, text string) {
	setText(id, text)
	setVisible(item(id), text != "")
}

//go:noinline
func setVisible(window uintptr, visible bool) {
	flags := uintptr(keepSize | keepPlace | keepOrder | quietly | hide)
	if visible {
		flags = keepSize | keepPlace | keepOrder | quietly | show
	}
	call(setWindowPos, window, 0, 0, 0, 0, 0, flags)
}

// focus also moves the frame of the default button. The message is posted, so that it comes after any others about the focus.
//
//go:noinline
func focus(id uint16) {
	const nextControl, isHandle = 0x28, 1
	call(postMessage, dialog, nextControl, item(id), isHandle)
}

// move takes dialog units.
//
//go:noinline
func move(id uint16, x, y int32) {
	place := rectangle{left: x, top: y}
	call(mapDialogRect, dialog, address(&place))
	call(setWindowPos, item(id), 0, uintptr(place.left), uintptr(place.top), 0, 0, keepSize|keepOrder|quietly)
}

// setHeight moves the bottom of the window, with the buttons.
func setHeight(height int32) {
	for i := len(controls) - buttons; i < len(controls); i++ {
		move(controls[i].id, int32(controls[i].x), height-buttonsFromBottom)
	}
	var outer, inner rectangle
	wanted := rectangle{bottom: height}
	call(getWindowRect, dialog, address(&outer))
	call(getClientRect, dialog, address(&inner))
	call(mapDialogRect, dialog, address(&wanted))
	call(setWindowPos, dialog, 0, 0, 0, uintptr(outer.right-outer.left), uintptr(outer.bottom-outer.top-inner.bottom+wanted.bottom),
		keepPlace|keepOrder|quietly)
}
