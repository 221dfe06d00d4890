package builder

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/wrap/command"
)

// This file has what an app starts: its commands, and their variables.

func (o Options) isApp() bool { return o.App != "" || len(o.Commands) > 0 }

func (o Options) checkNoEnv() error {
	if len(o.Env) > 0 {
		return optionsError{errors.New("only an app can be given variables; an installer's command can set its own")}
	}
	return nil
}

// checkAssignments refuses a list unless each of its items is NAME=TEXT, with a name of its own.
func checkAssignments(what, form string, items []string, isName func(string) bool) error {
	seen := map[string]bool{}
	for _, item := range items {
		switch name, _, found := strings.Cut(item, "="); {
		case !found || name == "" || !isName(name) || strings.ContainsRune(item, 0):
			return fmt.Errorf("the %s %q is not of the form %s", what, item, form)
		case seen[name]:
			return fmt.Errorf("the %s %s is given twice", what, name)
		default:
			seen[name] = true
		}
	}
	return nil
}

func (o Options) checkCommands() error {
	isFileName := func(name string) bool { return !strings.ContainsAny(name, "/\\ \t\n") }
	if err := checkAssignments("command", "NAME=PROGRAM", o.Commands, isFileName); err != nil {
		return err
	}
	for _, variable := range o.Env {
		if strings.HasPrefix(variable, "SHEAF_APP_") {
			return fmt.Errorf("cannot set %s: the variables that start with SHEAF_APP_ are the app's own", variable)
		}
	}
	return checkAssignments("variable", "NAME=VALUE", o.Env, func(name string) bool { return !strings.ContainsAny(name, " \t\n{}") })
}

// withPrograms returns the draft with the app's commands, once it has checked that each can start.
func (s *settings) withPrograms(d draft) (_ draft, err error) {
	var words []string
	for _, named := range s.Commands {
		name, line, _ := strings.Cut(named, "=")
		words, d.files, err = s.wordsOf(line, d.files)
		if err != nil {
			return d, fmt.Errorf("the command %s: %w", name, err)
		}
		d.header.Commands = append(d.header.Commands, name+"\x00"+strings.Join(words, "\x00"))
	}
	if s.App == "" {
		d.header.App, d.header.OnlyCommands = container.CommandWords(d.header.Commands[0])[1:], true
		return d, nil
	}
	d.header.App, d.files, err = s.wordsOf(s.App, d.files)
	return d, err
}

func (s *settings) wordsOf(line string, files input.Files) ([]string, input.Files, error) {
	words, err := s.commandFiles(files).AppWords(line)
	if err != nil {
		return nil, nil, optionsError{err}
	}
	if runtime.GOOS == "windows" {
		files = withExecutable(files, words[0])
	}
	if err := s.commandFiles(files).CheckProgram(words[0]); err != nil {
		if errors.Is(err, command.ErrAbsent) && len(words) > 1 {
			err = fmt.Errorf("%w; to use an interpreter of the user's, name a script that has it in its #! line", err)
		}
		return nil, nil, fmt.Errorf("the app cannot start: %w", err)
	}
	return words, files, nil
}

// withExecutable is for files from Windows, which have no execute bit to keep.
func withExecutable(files input.Files, program string) input.Files {
	files = slices.Clone(files)
	if e, _ := container.Resolve(files.Entries().Lookup, program, true, nil); e != nil {
		files.Find(e.Name).Mode |= 0o111
	}
	return files
}

// warnOfWaysOut names what works in the packed folder only because of where that is.
func (s *settings) warnOfWaysOut(files input.Files) {
	judge := s.commandFiles(files)
	s.warn.OfFiles("%s: a link that leads out of the app, to what another machine may lack; --follow packs what it leads to", files,
		func(f *input.File) bool { return judge.LeadsOut(&f.Entry) })
	s.warn.OfFiles("%s: the #! line names a packed interpreter by its path on this machine; start such a script as in --app 'bin/python3 {app}/bin/tool'",
		files, func(f *input.File) bool { return judge.NamesBuildFolder(&f.Entry) })
}

// commandsOf spells the commands in a header as the options do.
func commandsOf(h *container.Header) (app string, commands []string) {
	for _, named := range h.Commands {
		words := container.CommandWords(named)
		commands = append(commands, words[0]+"="+command.Line(words[1:]))
	}
	if h.OnlyCommands {
		return "", commands
	}
	return command.Line(h.App), commands
}

func (o Options) hasAppOf(other Options) bool {
	return o.App == other.App && slices.Equal(o.Commands, other.Commands)
}

// withoutApp returns the header of an archive that starts no program of its own.
func withoutApp(h container.Header) container.Header {
	h.App, h.Key, h.Env, h.Commands, h.OnlyCommands, h.Libraries = nil, "", nil, nil, false, ""
	return h
}
