//go:build freestanding || unix

package main

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/extract/system"
	"github.com/sheaf/sheaf/stub/internal/cache"
)

// The variables that tell an app's program where it is.
const (
	folderVariable     = "SHEAF_APP_DIR"
	executableVariable = "SHEAF_APP_EXE"
)

// The statuses of an app whose program did not start. They are those of a shell.
const (
	cannotStart = 126
	notFound    = 127
)

// becomeApp turns this process into the archive's program. It reads no argument, and does not return.
func becomeApp() {
	if len(self.App) == 0 || len(self.Key) != container.KeySize || !container.SafeName(self.App[0]) {
		must(fault.New(fault.Damaged, "its header is not that of an app"))
	}
	var refusals []string
	app := cache.App{
		Key: self.Key, Program: self.App[0], Executable: system.ProgramPath(), Entries: entries, Extract: extractApp,
		Refused: func(place string, why error) { refusals = append(refusals, "cannot use "+place+": "+why.Error()) },
	}
	files, ok := app.Open()
	if !ok {
		for _, refusal := range refusals {
			say(refusal)
		}
		hint("set " + system.CacheVariable + " to a folder that you can write to and run programs from")
		finish(cannotStart)
	}
	folder := system.Spelled(files.Files)
	words := []string{system.Spelled(folder + "/" + app.Program)}
	for _, word := range self.App[1:] {
		words = append(words, withFolder(word, folder))
	}
	err := system.Become(words, []string{folderVariable + "=" + folder, executableVariable + "=" + app.Executable}, files.Lock, files.Held)
	if err == system.ErrNotFound {
		say("cannot start " + app.Program + ": this system lacks the interpreter or the loader that it names")
		finish(notFound)
	}
	complain("cannot start "+app.Program, err)
	finish(cannotStart)
}

func withFolder(word, folder string) string {
	at := system.Index(word, container.AppFolder)
	if at < 0 {
		return word
	}
	return word[:at] + folder + withFolder(word[at+len(container.AppFolder):], folder)
}

// extractApp returns what another folder might not suffer from. It ends the process if the archive is at fault.
func extractApp(lacking []container.Entry, folder string) error {
	prepareJob(lacking)
	job.Overwrite, job.Warn, job.Progress = true, nil, nil
	failures, err := job.Extract(folder)
	for _, f := range failures {
		describe(f.Err)
		if foundDamage {
			complain(f.Name, f.Err)
			hint("get a fresh copy of this program")
			finish(cannotStart)
		}
		err = fault.Text(f.Name + ": " + f.Err.Error())
	}
	return err
}
