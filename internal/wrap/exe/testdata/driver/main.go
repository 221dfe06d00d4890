//go:build windows

// Command driver works the frontmost dialog for the tests. It takes a line at a time, and answers each with what that dialog shows.
//
//	key CODE    presses a key
//	type TEXT   types into the control that has the focus
//	see         only answers
//	width       answers with the width in pixels instead
package main

import (
	"bufio"
	"fmt"
	"os"
	"strconv"
	"strings"
	"unicode/utf16"
	"unsafe"

	"golang.org/x/sys/windows"
)

var user32 = windows.NewLazySystemDLL("user32.dll")

//go:uintptrescapes
func call(name string, args ...uintptr) uintptr {
	result, _, _ := user32.NewProc(name).Call(args...)
	return result
}

func main() {
	const keyDown, keyUp, character = 0x100, 0x101, 0x102
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		// With no window manager, a new window sometimes loses the foreground as soon as it has it.
		if dialog := frontDialog(); dialog != 0 && call("GetForegroundWindow") != dialog {
			call("SetForegroundWindow", dialog)
		}
		switch verb, rest, _ := strings.Cut(lines.Text(), " "); verb {
		case "key":
			code, _ := strconv.Atoi(rest)
			control := focusIn(frontDialog())
			call("PostMessageW", control, keyDown, uintptr(code), 1)
			call("PostMessageW", control, keyUp, uintptr(code), 0xc0000001)
		case "width":
			var r windows.Rect
			call("SetThreadDpiAwarenessContext", ^uintptr(2)) // of each monitor, so that it is told real pixels
			call("GetWindowRect", frontDialog(), uintptr(unsafe.Pointer(&r)))
			fmt.Printf("\"%d\"\n", r.Right-r.Left)
			continue
		case "type":
			control := focusIn(frontDialog())
			for _, unit := range utf16.Encode([]rune(rest)) {
				call("PostMessageW", control, character, uintptr(unit), 1)
			}
		}
		fmt.Println(strconv.Quote(describe(frontDialog())))
	}
}

func frontDialog() (dialog uintptr) {
	const dialogClass = 0x8002
	for {
		dialog = call("FindWindowExW", 0, dialog, dialogClass, 0)
		if dialog == 0 || call("IsWindowVisible", dialog) != 0 && call("IsWindowEnabled", dialog) != 0 {
			return dialog
		}
	}
}

func focusIn(dialog uintptr) uintptr {
	var info windows.GUIThreadInfo
	info.Size = uint32(unsafe.Sizeof(info))
	if windows.GetGUIThreadInfo(uint32(call("GetWindowThreadProcessId", dialog, 0)), &info) != nil {
		return 0
	}
	return uintptr(info.Focus)
}

// describe returns the title and the visible controls with | between them. The one with the focus is in brackets.
func describe(dialog uintptr) string {
	if dialog == 0 {
		return "no window"
	}
	parts, focus := []string{textOf(dialog)}, focusIn(dialog)
	for c := call("FindWindowExW", dialog, 0, 0, 0); c != 0; c = call("FindWindowExW", dialog, c, 0, 0) {
		switch {
		case call("IsWindowVisible", c) == 0:
		case c == focus || call("IsChild", c, focus) != 0:
			parts = append(parts, "["+textOf(c)+"]")
		default:
			parts = append(parts, textOf(c))
		}
	}
	return strings.Join(parts, "|")
}

// textOf asks the window's own thread, so it returns only if that answers.
func textOf(window uintptr) string {
	const getText, getPosition = 0xd, 0x408
	text := make([]uint16, 4096)
	call("GetClassNameW", window, uintptr(unsafe.Pointer(&text[0])), uintptr(len(text)))
	if windows.UTF16ToString(text) == "msctls_progress32" {
		return fmt.Sprintf("%d%%", call("SendMessageW", window, getPosition, 0, 0))
	}
	clear(text)
	call("SendMessageW", window, getText, uintptr(len(text)), uintptr(unsafe.Pointer(&text[0])))
	return strings.ReplaceAll(windows.UTF16ToString(text), "&", "")
}
