//go:build freestanding || unix

package main

import (
	"github.com/sheaf/sheaf/internal/extract"
	"github.com/sheaf/sheaf/internal/extract/system"
)

// askConsent returns only if the user accepts the licence.
func askConsent() {
	if !system.Stdin().IsTerminal() {
		say("the licence needs consent, and there is no terminal to ask on")
		hint("--info shows the licence, and --accept consents to it")
		finish(failed)
	}
	tell(string(extract.AppendEscaped(nil, self.License, true)) + "\nDo you accept this licence? [y/N] ")
	line := make([]byte, 256)
	length := 0
	for _, b := range line[:system.Stdin().Read(line)] {
		if b > ' ' {
			line[length] = b | ('a' - 'A')
			length++
		}
	}
	if answer := string(line[:length]); answer != "y" && answer != "yes" {
		say("the licence was not accepted")
		finish(failed)
	}
}
