//go:build freestanding || unix

package main

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/extract/system"
	"github.com/sheaf/sheaf/stub/internal/cache"
)

// The variables that tell an app's program where it is, and what it was called.
const (
	folderVariable     = "SHEAF_APP_DIR"
	executableVariable = "SHEAF_APP_EXE"
	nameVariable       = "SHEAF_APP_NAME"
)

// The statuses of an app whose program did not start. They are those of a shell.
const (
	cannotStart = 126
	notFound    = 127
)

// becomeApp turns this process into the archive's program. It does not return.
func becomeApp() {
	beApp()
	name, command, args := chooseCommand()
	if len(self.App) == 0 || len(command) == 0 || len(self.Key) != container.KeySize || !container.SafeName(command[0]) {
		must(fault.New(fault.Damaged, "its header is not that of an app"))
	}
	executable := system.ProgramPath()
	files := openCopy(executable)
	folder := system.Spelled(files.Files)
	words := []string{system.Spelled(folder + "/" + command[0])}
	for _, word := range command[1:] {
		words = append(words, withFolder(word, folder))
	}
	variables := []string{folderVariable + "=" + folder, executableVariable + "=" + executable, nameVariable + "=" + name}
	for _, variable := range self.Env {
		variables = append(variables, expandVariable(variable, folder))
	}
	if self.Libraries != "" {
		variables = append(variables, libraryVariables(folder+"/"+self.Libraries)...)
	}
	err := system.Become(words, args, variables, files.Lock, files.Held)
	if err == system.ErrNotFound {
		say("cannot start " + command[0] + ": this system lacks the interpreter or the loader that it names" + after(", ", missingInterpreter(words[0])))
		finish(notFound)
	}
	complain("cannot start "+command[0], err)
	finish(cannotStart)
}

// after returns a text behind a separator, or nothing for an empty one.
func after(separator, text string) string {
	if text == "" {
		return ""
	}
	return separator + text
}

// chooseCommand goes by the name that the app was started by, and then by its first argument.
// It returns the name, the program with its own arguments, and those of the user.
func chooseCommand() (name string, command, args []string) {
	name, args = system.ProgramName(), system.Args()
	command = findCommand(name)
	if command != nil {
		return name, command, args
	}
	if len(args) > 0 && findCommand(args[0]) != nil {
		return args[0], findCommand(args[0]), args[1:]
	}
	if self.OnlyCommands {
		names := ""
		for _, other := range self.Commands {
			names += " " + container.CommandWords(other)[0]
		}
		say("the first argument, or the name of a link to this file, must be one of:" + names)
		finish(wrongUsage)
	}
	return name, self.App, args
}

func findCommand(name string) []string {
	for _, command := range self.Commands {
		if words := container.CommandWords(command); name == words[0] || name == words[0]+".exe" {
			return words[1:]
		}
	}
	return nil
}

func openCopy(executable string) cache.Copy {
	var refusals []string
	app := cache.App{
		Key: self.Key, Executable: executable, KnowsItsPath: self.Libraries != "",
		Programs: self.Programs(), Entries: appEntries, Size: patchedSize, Extract: extractApp,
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
	return files
}

func appEntries() []container.Entry {
	all := entries()
	if self.Libraries != "" {
		readPatches(all)
	}
	return all
}

func withFolder(word, folder string) string {
	at := system.Index(word, container.AppFolder)
	if at < 0 {
		return word
	}
	return word[:at] + folder + withFolder(word[at+len(container.AppFolder):], folder)
}

// expandVariable takes NAME=VALUE. With no old value the separator beside it goes too, since an empty element of a
// search path would mean the working folder.
func expandVariable(variable, folder string) string {
	equals, at := system.Index(variable, "="), system.Index(variable, container.OldValue)
	if equals < 0 || at < equals {
		return withFolder(variable, folder)
	}
	before, old, rest := variable[:at], system.Getenv(variable[:equals]), variable[at+len(container.OldValue):]
	switch {
	case old != "":
	case isSeparator(before[at-1]):
		before = before[:at-1]
	case rest != "" && isSeparator(rest[0]):
		rest = rest[1:]
	}
	return withFolder(before, folder) + old + withFolder(rest, folder)
}

func isSeparator(c byte) bool { return c == ':' || c == ';' || c == ' ' }

// extractApp returns what another folder might not suffer from. It ends the process if the archive is at fault.
func extractApp(lacking []container.Entry, folder string) error {
	prepareJob(lacking)
	job.Overwrite, job.Warn, job.Progress = true, nil, nil
	job.Amend = func(e *container.Entry, file system.File) error { return applyPatch(e, file, folder) }
	watchFirstStart()
	failures, err := job.Extract(folder)
	endFirstStart()
	for _, f := range failures {
		describe(f.Err)
		if foundDamage {
			giveUp(f.Name, f.Err)
		}
		err = fault.Text(f.Name + ": " + f.Err.Error())
	}
	return err
}

func giveUp(name string, damage error) {
	complain(name, damage)
	hint("get a fresh copy of this program")
	finish(cannotStart)
}
