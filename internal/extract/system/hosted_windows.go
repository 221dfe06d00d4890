//go:build !freestanding

package system

import (
	"errors"

	"golang.org/x/sys/windows"

	"github.com/sheaf/sheaf/internal/decode/winname"
)

// Objection says why the system cannot take one element of a path for the name of a file, or returns "".
func Objection(element string) string { return winname.Objection(element) }

// ForbidsPrograms reports false: Windows has no noexec.
func ForbidsPrograms(string) bool { return false }

// Package os cannot reach the link itself, which keeps the time of its making.
func (Folder) setLinkTime(string, Time) {}

func isFull(err error) bool {
	return errors.Is(err, windows.ERROR_DISK_FULL) || errors.Is(err, windows.ERROR_HANDLE_DISK_FULL)
}

func mayBeOpen(err error) bool {
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_ACCESS_DENIED)
}

// Hold always fails, so leftovers are named and not removed. An open Folder already shows others that it is in use.
func Hold(string, Holding) (File, bool) { return File{}, false }
