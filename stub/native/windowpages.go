//go:build freestanding && window

package main

import (
	"cmp"

	"github.com/sheaf/sheaf/internal/decode/agefile"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/info"
	"github.com/sheaf/sheaf/internal/extract"
	"github.com/sheaf/sheaf/internal/extract/system"
	"github.com/sheaf/sheaf/internal/extract/system/window"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

// unlockInWindow asks until the passphrase is right.
func unlockInWindow(locked *agefile.Locked) (agefile.FileKey, error) {
	page := window.Page{Prompt: window.AskPassphrase, Body: window.SecretField, Main: window.Continue}
	for {
		mustAgree(&page)
		passphrase := window.SecretField.Content()
		showWaiting()
		key, err := locked.Key([]byte(passphrase), &scrypt)
		endIfDismissed()
		if err != agefile.ErrWrongPassphrase {
			return key, err
		}
		page.Note = window.WrongPassphrase.String()
	}
}

func showWaiting() {
	showPage(&window.Page{Prompt: window.Waiting, Body: window.ProgressBar, Dismiss: window.Cancel})
}

func endIfDismissed() {
	if window.IsDismissed() {
		system.Exit(failed)
	}
}

// runInWindow extracts or installs, with the user's answers from the window.
func runInWindow() int {
	installs := self.Run != "" && !given(flagNoexec)
	if installs && selfSize >= longWork {
		showWaiting() // while every checksum is verified
	}
	prepareWholeJob(installs)
	endIfDismissed()
	asksConsent := self.License != "" && !given(flagAccept)
	if asksConsent {
		mustAgree(&window.Page{Prompt: window.AskConsent, Body: window.LongText, Content: string(extract.AppendEscaped(nil, self.License, true)), Main: window.Accept})
	}
	if installs && self.Destination == "" && !given(flagKeep) {
		if !asksConsent {
			mustAgree(&window.Page{Prompt: window.AskInstall, Note: roomAt(system.TempFolder()), Main: window.Install})
		}
		showProgressPage("")
		return installFromTemporary()
	}

	all, target := job.Entries, defaultFolder()
	for extracted := false; !extracted; job.Entries = all {
		target = askFolder(target, installs)
		extracted = settleExisting(target) && extractInto(target)
	}
	if installs {
		system.Hold(target, system.Shared)
		return runCommand(target, false)
	}
	offerToOpen(target)
	return done
}

// besideProgram returns a full path. A relative one starts at the executable, since the user sees no working folder.
func besideProgram(path string) string {
	if !system.IsAbsolute(path) {
		program := system.ProgramPath()
		path = program[:len(program)-len(system.ProgramName())] + path
	}
	return system.Spelled(path)
}

func defaultFolder() string {
	folder, _ := expandFolder(self.Destination)
	return besideProgram(cmp.Or(folder, programStem()))
}

// typedFolder returns "" if the field names none. Explorer's "Copy as path" puts quotes around a path.
func typedFolder() string {
	path := window.FolderField.Content()
	for path != "" && (path[0] == ' ' || path[0] == '"') {
		path = path[1:]
	}
	for path != "" && (path[len(path)-1] == ' ' || path[len(path)-1] == '"') {
		path = path[:len(path)-1]
	}
	path, _ = expandFolder(path)
	if path == "" {
		return ""
	}
	return besideProgram(path)
}

// roomAt only warns of too little room: files that are replaced give some back, and a volume may compress.
func roomAt(folder string) string {
	size, free := info.Total(job.Entries).Bytes, window.FreeRoom(folder)
	note := window.Needed.String() + window.Size(size)
	if free >= 0 {
		note += "      " + window.Free.String() + window.Size(free)
	}
	if 0 <= free && free < size {
		note += "      " + window.NoRoom.String()
	}
	return note
}

func askFolder(folder string, installs bool) string {
	page := window.Page{Prompt: window.AskFolder, Body: window.FolderField, Content: folder, Note: roomAt(folder), Main: window.Extract, Dismiss: window.Cancel}
	if installs {
		page.Main = window.Install
	}
	showPage(&page)
	for {
		event := window.Wait()
		switch folder = typedFolder(); {
		case event == window.Dismissed:
			system.Exit(failed)
		case event == window.Main && folder != "":
			return folder
		case system.Index(folder, `\\`) == 0:
			window.SetNote(roomAt("")) // to ask would call on each server whose name is half typed
		default:
			window.SetNote(roomAt(folder))
		}
	}
}

// settleExisting asks once about all the files that exist. It returns false if the user goes back.
func settleExisting(target string) bool {
	job.Overwrite = given(flagOverwrite)
	if job.Overwrite || len(system.ListFolder(target)) == 0 {
		return true
	}
	var names []byte
	var others []container.Entry
	for i := range job.Entries {
		if e := &job.Entries[i]; e.Kind != container.Folder && container.SafeName(e.Name) && system.Stat(target+"/"+e.Name).Exists {
			names = append(extract.AppendEscaped(names, e.Name, false), '\n')
		} else {
			others = append(others, *e)
		}
	}
	if names == nil {
		return true
	}
	// Enter takes the answer that loses nothing.
	answer := askPage(&window.Page{Prompt: window.AskReplace, Body: window.LongText, Content: string(names), Other: window.Replace, Main: window.Keep, Dismiss: window.Cancel})
	job.Overwrite = answer == window.Other
	if answer == window.Main {
		job.Entries = others
	}
	return answer != window.Dismissed
}

func showProgressPage(target string) {
	showPage(&window.Page{Prompt: window.Extracting, Body: window.ProgressBar, Note: target, Dismiss: window.Cancel})
	watchJob()
}

// extractInto returns false if it fails and the user wants to try again.
func extractInto(target string) bool {
	showProgressPage(target)
	failures, err := job.Extract(target)
	if err == extract.ErrStopped {
		askPage(&window.Page{Prompt: window.Stopped, Note: target, Dismiss: window.Close})
		system.Exit(failed)
	}
	for _, f := range failures {
		keepForWindow(extract.Escape(f.Name+": "+describe(f.Err)) + "\n")
	}
	if err != nil {
		keepForWindow(extract.Escape(target+": "+describe(err)) + "\n")
	}
	hintAtRepair()
	if len(messages) == 0 {
		return true
	}
	if !showMessages(window.Back) {
		system.Exit(failed)
	}
	return false
}

func offerToOpen(target string) {
	page := window.Page{Prompt: window.Extracted, Note: target, Main: window.OpenFolder, Dismiss: window.Close}
	// Windows opens a file by its extension, so only the name counts.
	start := resolve.New(job.Entries, &self.Header, func(*container.Entry) []byte { return nil }).Start()
	if mediaType := resolve.TypeByName(start); resolve.IsHTML(mediaType) || mediaType == "application/pdf" {
		page.Other = window.OpenStart
	}
	switch askPage(&page) {
	case window.Main:
		window.Launch(system.Spelled(target + `\`))
	case window.Other:
		window.Launch(system.Spelled(target + `\` + start))
	}
}
