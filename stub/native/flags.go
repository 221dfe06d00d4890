//go:build freestanding || unix

package main

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/extract/system"
	"github.com/sheaf/sheaf/stub/internal/linked"
)

// The flags. Those before flagList take a value, and from flagCat to flagCheck they exclude one another.
const (
	flagTarget = iota
	flagPages
	flagPassphraseFile
	flagBase
	flagCat
	flagSearch
	flagList
	flagInfo
	flagCheck
	flagOverwrite
	flagQuiet
	flagNoexec
	flagKeep
	flagAccept
	flagHelp
	flagRest // "--", which ends them
)

// flagNames holds them in that order, each followed by a space.
const flagNames = "--target --pages --passphrase-file --base --cat --search --list --info --check --overwrite --quiet --noexec --keep --accept --help -- "

const (
	actions    = 1<<(flagCheck+1) - 1<<flagCat
	extracting = 1<<flagTarget | 1<<flagOverwrite | 1<<flagNoexec | 1<<flagKeep | 1<<flagRest
)

const usage = " [OPTION...] [-- ARGUMENT...]\n\n"

const description = `A sheaf archive. It extracts itself into a new folder that is named after it.
`

const help = `
  --target DIR    extract into this folder
  --overwrite     replace the files that exist there
  --list          print the names
  --info          describe the archive, with its command and licence
  --check         decode everything and write nothing
  --cat NAME      print one file
  --pages LIST    with --cat, print only these pages, such as 2-3,7
  --search QUERY  print the lines that match, as NAME:LINE:TEXT, or NAME:PAGE:TEXT in a PDF
  --quiet         report only failures
`

const installerHelp = `
For an installer:
  --noexec        extract and do not run the command
  --keep          extract into a new folder and keep it
  --accept        consent to the licence
  -- ARGUMENT...  pass these to the command
`

var (
	flags       uint
	values      [flagList]string
	commandArgs []string
)

func given(flag uint) bool { return flags&(1<<flag) != 0 }

func showHelp() {
	write("usage: ")
	show(system.ProgramName(), false)
	write(usage)
	// An encrypted archive is not open yet, and keeps its title to itself.
	if linked.Has(container.NeedInstaller) && self != nil && (self.Run != "" || self.Destination != "" || self.License != "") {
		describeInstaller()
	} else {
		write(description)
	}
	write(help)
	if linked.Has(container.NeedInstaller) {
		write(installerHelp)
	}
	if linked.Has(container.NeedDelta) {
		write(baseHelp)
	}
	if linked.Has(container.NeedPassphrase) {
		write(passphraseHelp)
	}
}

func describeInstaller() {
	if self.Title != "" {
		show(self.Title, false)
		write("\n\n")
	}
	write("This installer extracts its files into ")
	switch {
	case self.Destination != "":
		show(self.Destination, false)
		write(", or a folder that you choose")
	case self.Run != "":
		write("a temporary folder")
	default:
		write("a new folder that is named after it")
	}
	if self.Run != "" {
		write(", and runs its command there")
	}
	write(".\n")
}

// findFlag returns a flag's number, or one past the last.
func findFlag(name string) (flag uint) {
	if name == "-h" {
		return flagHelp
	}
	start := 0
	for end := range len(flagNames) {
		if flagNames[end] == ' ' {
			if flagNames[start:end] == name {
				break
			}
			flag, start = flag+1, end+1
		}
	}
	return flag
}

func parseFlags(args []string) {
	for len(args) > 0 && !given(flagRest) {
		arg, end := args[0], 0
		args = args[1:]
		for end < len(arg) && arg[end] != '=' {
			end++
		}
		flag := findFlag(arg[:end])
		switch {
		case flag > flagRest || flag >= flagList && end < len(arg):
			misused("unknown option: " + arg)
		case flag < flagList:
			if end < len(arg) {
				values[flag] = arg[end+1:]
			} else if len(args) > 0 {
				values[flag], args = args[0], args[1:]
			}
			if values[flag] == "" {
				misused(arg[:end] + " needs a value")
			}
		}
		flags |= 1 << flag
	}
	commandArgs = args
	switch action := flags & actions; {
	case action&(action-1) != 0 || action != 0 && flags&extracting != 0:
		misused("choose one of extracting, --list, --info, --check, --cat and --search")
	case given(flagPages) && !given(flagCat):
		misused("--pages needs --cat")
	}
}

//go:noinline
func misused(message string) {
	say(message)
	hint("--help shows the options")
	finish(wrongUsage)
}
