//go:build !freestanding

package system

import "github.com/sheaf/sheaf/internal/decode/winname"

// Objection says why the system cannot take one element of a path for the name of a file, or returns "".
func Objection(element string) string { return winname.Objection(element) }

// ForbidsPrograms reports false: Windows has no noexec.
func ForbidsPrograms(string) bool { return false }

// Package os cannot reach the link itself, which keeps the time of its making.
func (Folder) setLinkTime(string, Time) {}
