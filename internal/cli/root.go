// Package cli is the sheaf command. Each subcommand has a file of its own.
package cli

import (
	"bufio"
	"cmp"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/internal/archive"
)

// Version is set by the release script. Other builds report their module's version.
var Version string

// app is what the subcommands share.
type app struct {
	// out takes the results. Main flushes it, and reports if that fails.
	out *bufio.Writer
	// quiet drops the progress bar and the closing line, but no warning or error.
	quiet       bool
	passphrases passphrases
	trust       trust
	progress    progressBar
	// baseName is --base, and base that archive once it is open.
	baseName string
	base     *archive.Archive
	// baseIsInput says that an update is being made, so that --key is about the base.
	baseIsInput bool
}

// otherNames are what other archivers call our commands. By spelling alone, "unpack" would be taken for "pack".
var otherNames = map[string]string{
	"unpack": "extract", "unzip": "extract", "untar": "extract", "decompress": "extract", "x": "extract",
	"create": "pack", "compress": "pack", "ls": "list", "grep": "search", "find": "search", "test": "check", "verify": "check",
}

// Main runs the command with the process's arguments and returns its exit status.
func Main() int {
	a := &app{out: bufio.NewWriterSize(os.Stdout, 64<<10)}
	root := a.root()
	root.SetOut(a.out)
	refuseUnknownTopics(root)
	if len(os.Args) > 1 && otherNames[os.Args[1]] != "" {
		return a.report(root, usagef("unknown command %q for \"sheaf\"\n\nDid you mean this? %s", os.Args[1], otherNames[os.Args[1]]))
	}
	started := false
	// What cobra refuses before it gets this far is wrong usage.
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := cmp.Or(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		a.warnOfDroppedValues(cmd, os.Args[1:])
		return err
	}
	cmd, err := root.ExecuteC()
	if err != nil && !started {
		err = usageError{err}
	}
	return a.report(cmd, cmp.Or(err, a.out.Flush()))
}

// Root returns the tree of commands, for making the manual page.
func Root() *cobra.Command { return new(app).root() }

func (a *app) root() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "sheaf",
		Short: "Pack documents into one file that opens itself",
		Long: `Sheaf packs documents into one file that opens itself: a small executable, or an HTML page that works offline.

ARCHIVE is any such file, which sheaf reads without running it, an http(s) URL of one, or - for standard input.
The exit status is 0 when done, 1 on failure or when nothing is found, and 2 on wrong usage.`,
		Example: `  sheaf pack docs -o docs.run && ./docs.run
  sheaf pack manual -o manual.html
  sheaf search manual.html 'write-ahead log'
  sheaf clone manual.html 'sql-*.html' -o sql.html`,
		Version:           version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		DisableAutoGenTag: true,
	}
	root.AddCommand(
		a.packCommand(),
		a.listCommand(),
		a.catCommand(),
		a.extractCommand(),
		a.checkCommand(),
		a.repairCommand(),
		a.infoCommand(),
		a.diffCommand(),
		a.searchCommand(),
		a.cloneCommand(),
		a.wordsCommand(),
		a.spellCommand(),
		a.serveCommand(),
		a.readerCommand(),
		a.exportCommand(),
	)
	showFlagsInGroups(root)
	a.addBaseFlags(root)
	a.trust.addFlags(root)
	a.passphrases.addFlag(root)
	return root
}

// refuseUnknownTopics makes "help pak" and "completion csh" wrong usage. Cobra would print its help and succeed.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Args = func(_ *cobra.Command, args []string) error {
				_, _, err := root.Find(args)
				return err
			}
		case "completion":
			// Arguments are checked only for a command that runs.
			cmd.RunE = func(*cobra.Command, []string) error { return cmd.Help() }
		}
	}
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && Version == "" {
		return cmp.Or(info.Main.Version, "(devel)")
	}
	return Version
}
