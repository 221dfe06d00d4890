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

// Causes that each system reports in its own way.
const (
	errIsFolder fault.Text = "a folder has its name"
	errNoLinks  fault.Text = "this file system cannot hold a symbolic link"
	errBadName  fault.Text = "this file system does not allow the name"
)

// Holding is a way to hold a folder, which other processes can see. It ends with the process, however that ends.
type Holding int

const (
	// Shared says that the folder is in use. Any number may hold it so.
	Shared Holding = iota
	// Alone succeeds only if no one holds the folder. Let go of it at once: Shared waits for it only briefly.
	Alone
	// InTurn waits until no one else holds the folder.
	InTurn
)

// AtAnyRights goes with the mode of a private folder that the user must be able to enter later, even if it is made
// "as administrator". Only Windows tells the two apart, and the other systems pass over this bit.
const AtAnyRights = 1 << 15

// briefWait is how many milliseconds Shared waits.
const briefWait = 100

// On Windows a virus scanner holds a new file for a moment, and a program's file is held just after its end.
// What that hinders is tried again after pauses that double from the first to the last, in milliseconds.
const firstPause, lastPause = 4, 1024

// CallerVariable tells an installer's command the folder that the installer was started in. The name is makeself's.
const CallerVariable = "USER_PWD"

// Time is a time of modification, since 1970.
type Time struct {
	Seconds, Nanos int64
}

// CacheVariable moves the cache of apps, on every system.
const CacheVariable = "XDG_CACHE_HOME"

// Status describes a file, a folder or a link. The zero value says that there is none.
type Status struct {
	Exists, IsFolder bool
	// Mine says that the user owns it.
	Mine, OthersMayWrite bool
	// These hold for every user. On Windows they are never set.
	OthersMayRead, OthersMayEnter bool
	Size                          int64
	// Modified can be set to any time. Changed is the system's own record of the last change.
	Modified, Changed Time
}
