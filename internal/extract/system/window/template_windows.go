//go:build freestanding

package window

// The numbers of the controls. Windows sends the first two for Enter and Escape.
const (
	idMain = 1 + iota
	idCancel
	idOther = 8 + iota
	idIcon
	idPrompt
	idFolder
	idBrowse
	idSecret
	idText
	idBar
	idNote
)

// The layout is in dialog units, which follow the font. So Windows scales it to each screen.
const (
	width, shortHeight, tallHeight = 330, 104, 220
	buttonWidth, rowHeight         = 76, 14
	textLeft, bodyTop, noteTop     = 40, 36, 55
	buttons, buttonsFromBottom     = 3, 24 // they are the last controls
)

// Styles, from <winuser.h>.
const (
	child, tabStop, border, scrolls = 0x40000000, 0x10000, 0x800000, 0x200000

	staticIcon, staticLiteral = 0x3, 0x80
	staticBreaksWords         = 0x2000
	editSecret, editGrows     = 0x20, 0x80
	editLines, editReadOnly   = 0x4, 0x800
	buttonDefault             = 0x1
)

type control struct {
	id                  uint16
	class               string
	style               uint32
	x, y, width, height uint16
}

// controls are in the order of the Tab key. A screen reader takes the prompt for the name of the field that follows it.
var controls = [...]control{
	{idIcon, "Static", staticIcon, 10, 10, 21, 20},
	{idPrompt, "Static", staticLiteral, textLeft, 15, 280, 19},
	{idFolder, "Edit", tabStop | border | editGrows, textLeft, bodyTop, 200, rowHeight},
	{idBrowse, "Button", tabStop, 244, bodyTop, buttonWidth, rowHeight},
	{idSecret, "Edit", tabStop | border | editGrows | editSecret, textLeft, bodyTop, 280, rowHeight},
	{idText, "Edit", tabStop | border | scrolls | editLines | editReadOnly, 10, bodyTop, 310, 152},
	{idBar, "msctls_progress32", 0, textLeft, bodyTop + 1, 280, 11},
	{idNote, "Static", staticLiteral | staticBreaksWords, textLeft, noteTop, 280, 19},
	{idOther, "Button", tabStop, 84, 0, buttonWidth, rowHeight},
	{idMain, "Button", tabStop | buttonDefault, 164, 0, buttonWidth, rowHeight},
	{idCancel, "Button", tabStop, 244, 0, buttonWidth, rowHeight},
}

// template returns a DLGTEMPLATE and its items, all hidden. The heap gives it the 32-bit boundary that it needs.
//
//go:noinline
func template() []uint16 {
	const (
		popup, caption, systemMenu, minimizeBox = 0x80000000, 0xc00000, 0x80000, 0x20000
		centred, dialogFrame, hasFont           = 0x800, 0x80, 0x40
		style                                   = popup | caption | systemMenu | minimizeBox | centred | dialogFrame | hasFont
		onTaskbar                               = 0x40000
		none, points                            = 0, 9
	)
	t := []uint16{style & 0xffff, style >> 16, 0, onTaskbar >> 16, uint16(len(controls)), 0, 0, width, tallHeight, none, none, none, points}
	t = appendWide(t, "Segoe UI")
	for i := range controls {
		c := &controls[i]
		if len(t)%2 != 0 {
			t = append(t, 0)
		}
		t = append(t, uint16(c.style), uint16((c.style|child)>>16), 0, 0, c.x, c.y, c.width, c.height, c.id)
		t = append(appendWide(t, c.class), none, none) // its text, and data for its making
	}
	return t
}
