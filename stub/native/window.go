//go:build freestanding && window

package main

import (
	"sync/atomic"

	"github.com/sheaf/sheaf/internal/decode/info"
	"github.com/sheaf/sheaf/internal/extract"
	"github.com/sheaf/sheaf/internal/extract/system"
	"github.com/sheaf/sheaf/internal/extract/system/window"
	"github.com/sheaf/sheaf/stub/internal/runtime"
)

// This file has what stands in for the console in a program with a window. windowpages.go has the course of an extraction.

const hasWindow = true

var (
	// scripted says that the flags are those of a script, which gets no window, and isApp that they are not ours.
	scripted, isApp bool
	// messages are what would have gone to standard error.
	messages []byte
)

func inWindow() bool { return !scripted }

// chooseWindowOrConsole comes before anything can fail, so that not even a damaged file keeps a script waiting.
func chooseWindowOrConsole() {
	const forScripts = 1<<flagTarget | 1<<flagQuiet | 1<<flagHelp | actions
	for _, arg := range system.Args() {
		flag := findFlag(arg[:system.Index(arg+"=", "=")])
		if flag == flagRest {
			break
		}
		scripted = scripted || uint(forScripts)>>flag&1 != 0
	}
	runtime.ReportFatal = func(message string) {
		if inWindow() {
			window.Alert(programStem(), message)
		}
	}
}

var joinedConsole bool

func joinConsole() {
	if scripted && !joinedConsole {
		joinedConsole = true
		system.JoinConsole()
	}
}

func keepForWindow(message string) {
	if message[len(message)-1] != '\r' { // which only clears the console's line of progress
		messages = append(messages, message...)
	}
}

func title() string {
	if self != nil && self.Title != "" {
		return extract.Escape(self.Title)
	}
	return programStem()
}

func showPage(p *window.Page) {
	if !window.Open() {
		scripted = true
		say("there is no desktop to show a window on")
		hint("--target DIR extracts without one")
		finish(failed)
	}
	p.Title = title()
	window.Show(p)
}

// askPage returns the button that the user presses.
func askPage(p *window.Page) window.Event {
	showPage(p)
	for {
		if event := window.Wait(); event != window.Edited {
			return event
		}
	}
}

// mustAgree ends the program unless that is the main one.
func mustAgree(p *window.Page) {
	p.Dismiss = window.Cancel
	if askPage(p) != window.Main {
		system.Exit(failed)
	}
}

func hideWindow() { window.Hide() }

// headline says in the user's language what the messages say in English.
func headline() window.Phrase {
	switch {
	case foundDamage:
		return window.Damaged
	case system.Index(string(messages), string(system.ErrFull)) >= 0:
		return window.DiskFull
	}
	return window.Failed
}

// showMessages returns true if the user goes back to try again.
func showMessages(back window.Phrase) bool {
	page := window.Page{Prompt: headline(), Body: window.LongText, Content: string(messages), Main: back, Dismiss: window.Close}
	messages = nil
	return askPage(&page) == window.Main
}

func finishInWindow(status int) {
	if scripted || status == done || len(messages) == 0 || window.IsDismissed() {
		return
	}
	if status == wrongUsage && !isApp && system.JoinConsole() {
		_ = system.Stderr().Write(messages) // a failure has nowhere to be reported
		return
	}
	_ = system.Stderr().Write(messages) // for a caller that has redirected it
	if isApp {
		const most = 2000 // bytes, since a message box does not scroll
		window.Hide()
		window.Alert(title(), headline().String()+"\n\n"+string(messages[:min(len(messages), most)]))
	} else {
		showMessages("")
	}
}

// The bytes that the job has to write, and the percent of them that the bar shows.
var (
	jobSize      int64
	percentShown atomic.Int64
)

// watchJob ties the job to the bar and to Cancel.
func watchJob() {
	jobSize = max(1, info.Total(job.Entries).Bytes)
	progress.Store(0)
	percentShown.Store(0)
	job.Progress, job.Stopped, job.Warn = moveBar, window.IsDismissed, nil
}

func moveBar(bytes int) {
	percent := progress.Add(int64(bytes)) * 100 / jobSize
	if percentShown.Swap(percent) != percent {
		window.SetProgress(percent)
	}
}

// beApp opens no console, even for a script that starts the program.
func beApp() {
	scripted, isApp = false, true
	system.OpenNoConsole()
}

// watchFirstStart shows the window only if the start turns out to be long.
func watchFirstStart() {
	const patience = 500 // milliseconds
	watchJob()
	var opening, open atomic.Bool
	began := system.Uptime()
	// The job asks this at every step, also of those that come before the first byte.
	job.Stopped = func() bool {
		if system.Uptime()-began >= patience && !opening.Swap(true) && window.Open() {
			showPage(&window.Page{Prompt: window.FirstStart, Body: window.ProgressBar, Dismiss: window.Cancel})
			open.Store(true)
		}
		return window.IsDismissed()
	}
	job.Progress = func(bytes int) {
		if open.Load() {
			moveBar(bytes)
		} else {
			progress.Add(int64(bytes))
		}
	}
}

func endFirstStart() {
	if window.IsDismissed() {
		system.Exit(cannotStart)
	}
	window.Hide()
}
