// Package system is all that the extractor asks of an operating system, in three forms with one API:
// system calls on Linux, kernel32 on Windows, and, without the build tag "freestanding", Go's package os.
// The files named hosted hold the last, and the comments that state the API.
package system

import "github.com/sheaf/sheaf/internal/decode/fault"

// The errors that callers tell apart. They are never wrapped.
const (
	ErrExists    fault.Text = "it exists already"
	ErrNotFound  fault.Text = "no such file or folder"
	ErrNotFolder fault.Text = "a link or a file is in the way of a folder"
	ErrFull      fault.Text = "no space is left on the disk"
)

// errSameName is for a file system that takes A.txt and a.txt for one name.
const errSameName fault.Text = "this system cannot tell it from another name that is there"

// CallerVariable tells an installer's command the folder that the installer was started in. The name is makeself's.
const CallerVariable = "USER_PWD"

// Time is a time of modification, since 1970.
type Time struct {
	Seconds, Nanos int64
}

// shellLine passes arguments on only if there are any: after "fi" or ")" even an empty "$@" is a syntax error.
func shellLine(command string, args []string) string {
	if len(args) == 0 {
		return command
	}
	return command + ` "$@"`
}
