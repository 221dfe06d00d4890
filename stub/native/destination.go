//go:build freestanding || unix

package main

import (
	"github.com/sheaf/sheaf/internal/extract"
	"github.com/sheaf/sheaf/internal/extract/system"
)

// chooseDestination gives --target its value, if the archive has a destination and the user has named no other.
func chooseDestination() {
	if self.Destination == "" || given(flagTarget) {
		return
	}
	folder, unset := expandFolder(self.Destination)
	if mayAsk() && !given(flagAccept) && !given(flagQuiet) {
		if answer := ask("Install into which folder?" + after(" Enter takes ", extract.Escape(folder)) + "\n> "); answer != "" {
			folder, unset = expandFolder(answer)
		}
	}
	if folder == "" {
		say("there is no folder to install into, because " + unset + " is not set")
		hint(elsewhere)
		finish(failed)
	}
	values[flagTarget] = folder
	flags |= 1 << flagTarget
}

// expandFolder replaces a first element of ~, $NAME or %NAME%. If that variable is not set, it returns its name and no folder.
func expandFolder(path string) (folder, unset string) {
	end := 0
	for end < len(path) && path[end] != '/' && path[end] != '\\' {
		end++
	}
	var variable string
	switch first := path[:end]; {
	case first == "~":
		variable = system.HomeVariable
	case end > 1 && first[0] == '$':
		variable = first[1:]
	case end > 2 && first[0] == '%' && first[end-1] == '%':
		variable = first[1 : end-1]
	default:
		return path, ""
	}
	if value := system.Getenv(variable); value != "" {
		return value + path[end:], ""
	}
	return "", variable
}
