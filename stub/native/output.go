//go:build freestanding || unix

package main

import (
	"github.com/sheaf/sheaf/internal/extract"
	"github.com/sheaf/sheaf/internal/extract/system"
)

// pending is what waits to go to standard output, and onTerminal says that what the archive holds is escaped there.
var (
	pending    []byte
	onTerminal bool
)

// write adds our own text to the output.
//
//go:noinline
func write(s string) {
	pending = append(pending, s...)
	if len(pending) >= 32<<10 {
		flush()
	}
}

// show adds text from the archive.
//
//go:noinline
func show(s string, prose bool) {
	if onTerminal {
		pending = extract.AppendEscaped(pending, s, prose)
	} else {
		write(s)
	}
}

//go:noinline
func flush() {
	b := pending
	pending = pending[:0]
	if len(b) > 0 {
		if err := system.Stdout().Write(b); err != nil {
			fail("cannot write the output", err)
		}
	}
}

// tell writes to standard error, whose failure has nowhere to be reported.
//
//go:noinline
func tell(s string) {
	if inWindow() {
		keepForWindow(s)
		return
	}
	joinConsole()
	_ = system.Stderr().Write([]byte(s))
}

// say reports in one line, which may hold any name.
//
//go:noinline
func say(message string) { tell(extract.Escape(system.ProgramName()+": "+message) + "\n") }

//go:noinline
func hint(advice string) { tell("hint: " + advice + "\n") }

//go:noinline
func complain(subject string, err error) { say(subject + ": " + describe(err)) }

//go:noinline
func fail(subject string, err error) {
	complain(subject, err)
	finish(failed)
}

//go:noinline
func must(err error) {
	if err != nil {
		say(describe(err))
		finish(failed)
	}
}

//go:noinline
func finish(status int) {
	flush()
	hintAtRepair()
	finishInWindow(status)
	system.Exit(status)
}
