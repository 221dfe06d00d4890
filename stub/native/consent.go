//go:build freestanding || unix

package main

import (
	"github.com/sheaf/sheaf/internal/extract"
	"github.com/sheaf/sheaf/internal/extract/system"
)

// mayAsk reports whether a question can be put on the terminal. No shell waits for a program with a window,
// so there the two would take each other's keys.
func mayAsk() bool { return !hasWindow && system.Stdin().IsTerminal() }

// askConsent returns only if the user accepts the licence.
func askConsent() {
	if !mayAsk() {
		say("the licence needs consent, and there is no terminal to ask on")
		hint("--info shows the licence, and --accept consents to it")
		finish(failed)
	}
	rest, answer := page(string(extract.AppendEscaped(nil, self.License, true)))
	if isYes(answer) {
		tell(rest + "\n")
		return
	}
	if !isYes(ask(rest + "\nDo you accept this licence? [y/N] ")) {
		say("the licence was not accepted")
		finish(failed)
	}
}

// page shows a text a screen at a time, and returns the last screen unshown. Any answer but an empty one ends it early.
func page(text string) (rest, answer string) {
	rows, columns := system.Stderr().TerminalSize()
	const promptRows = 2
	for rows > promptRows && columns > 0 && answer == "" {
		end := screenEnd(text, rows-promptRows, columns)
		if end == len(text) {
			break
		}
		prompt := "-- Enter shows more, and q the rest -- "
		if text[end-1] != '\n' {
			prompt = "\n" + prompt
		}
		answer = ask(text[:end] + prompt)
		text = text[end:]
	}
	return text, answer
}

// screenEnd returns how much of a text fills so many rows. It takes a character of three bytes or more to be wide, as most are.
func screenEnd(text string, rows, columns int) int {
	column := 0
	for i := range len(text) {
		width := 1
		switch c := text[i]; {
		case c == '\t':
			width = 8 - column%8
		case c >= 0xe0:
			width = 2
		case c&0xc0 == 0x80:
			continue
		}
		if i > 0 && (text[i-1] == '\n' || text[i] != '\n' && column+width > columns) {
			rows, column = rows-1, 0
		}
		if rows == 0 {
			return i
		}
		column += width
	}
	return len(text)
}

// ask returns the line that the user types, without the space around it.
func ask(question string) string {
	tell(question)
	line := make([]byte, 4096)
	line = line[:system.Stdin().Read(line)]
	if len(line) == 0 {
		say("there was no answer")
		finish(failed)
	}
	for len(line) > 0 && line[0] <= ' ' {
		line = line[1:]
	}
	for len(line) > 0 && line[len(line)-1] <= ' ' {
		line = line[:len(line)-1]
	}
	return string(line)
}

func isYes(answer string) bool {
	lower := []byte(answer)
	for i := range lower {
		lower[i] |= 'a' - 'A'
	}
	return string(lower) == "y" || string(lower) == "yes"
}
