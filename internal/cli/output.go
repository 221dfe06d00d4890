package cli

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/builder"
)

// output is the -o and --for of a command that writes an archive.
type output struct {
	name   string
	target string
}

// foreignExtensions promise a kind of file that pack and clone do not make.
var foreignExtensions = []string{".zip", ".tar", ".tgz", ".gz", ".bz2", ".xz", ".zst", ".7z", ".rar"}

func (o *output) addNameFlag(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&o.name, "output", "o", "", "write to `OUT`, or with - to standard output")
}

func (o *output) addFlags(cmd *cobra.Command) {
	o.addNameFlag(cmd)
	addChoiceFlag(cmd, &o.target, "for", "`TARGET`, where OUT's extension should not decide", targetNames...)
}

// chosenTarget is --for, or else what the extension says.
func (o *output) chosenTarget() builder.Target {
	if o.target != "" {
		return builder.Target(o.target)
	}
	switch strings.ToLower(filepath.Ext(o.name)) {
	case ".html", ".htm":
		return builder.HTML
	case ".exe":
		return builder.WindowsAMD64
	case ".sheaf":
		return builder.Bare
	}
	return builder.Target(runtime.GOOS + "/" + runtime.GOARCH)
}

// tempDir is the output's own folder, which has to have room anyway. The system's may be in memory.
func (o *output) tempDir() string {
	if info, err := os.Stat(o.name); o.name == "-" || err == nil && !isFile(info) {
		return ""
	}
	return filepath.Dir(behindLinks(o.name))
}

// writeArchive runs a build into the output, with a progress bar and a closing line.
func (a *app) writeArchive(cmd *cobra.Command, o *output, label string, build func(context.Context, io.Writer) (builder.Summary, error)) error {
	return a.writeArchives(cmd, []*output{o}, label, func(ctx context.Context, to []builder.Output) ([]builder.Summary, error) {
		summary, err := build(ctx, to[0].Writer)
		return []builder.Summary{summary}, err
	})
}

// writeArchives is writeArchive for a build of several outputs. None is replaced unless the build succeeds.
func (a *app) writeArchives(cmd *cobra.Command, outputs []*output, label string, build func(context.Context, []builder.Output) ([]builder.Summary, error)) error {
	for _, o := range outputs {
		a.warnOfExtension(o)
	}
	defer a.startProgress(label)()
	var summaries []builder.Summary
	var openNext func(ctx context.Context, opened []builder.Output) error
	openNext = func(ctx context.Context, opened []builder.Output) (err error) {
		if len(opened) == len(outputs) {
			summaries, err = build(ctx, opened)
			return err
		}
		o := outputs[len(opened)]
		return a.writeFile(ctx, o.name, o.mode(), func(ctx context.Context, w io.Writer) error {
			return openNext(ctx, append(opened, builder.Output{Target: o.chosenTarget(), Writer: w}))
		})
	}
	if err := openNext(cmd.Context(), nil); err != nil {
		return err
	}
	for i, o := range outputs {
		a.conclude("%s", o.describe(summaries[i]))
	}
	return nil
}

func (o *output) mode() fs.FileMode {
	if target := o.chosenTarget(); target == builder.HTML || target == builder.Bare {
		return 0o666
	}
	return 0o777
}

func (a *app) warnOfExtension(o *output) {
	target := o.chosenTarget()
	switch extension := strings.ToLower(filepath.Ext(o.name)); {
	case extension == ".sh" || extension == ".bash":
		a.warn(o.name + ": will be no shell script, whatever its name; an executable is started by its path, since 'sh FILE' fails")
	case slices.Contains(foreignExtensions, extension):
		a.warn(fmt.Sprintf("%s: will be a sheaf archive for %s, whatever its name; 'sheaf export' makes zip and tar files", o.name, target))
	}
}

func (o *output) describe(s builder.Summary) string {
	line := fmt.Sprintf("%s: %s, %s in %s", o.name, count(s.Files, "file"), count(s.Size, "byte"), humanize.Comma(s.Written))
	if s.Size >= s.Written+s.Written/10 {
		line += fmt.Sprintf(" (%.1f times smaller)", float64(s.Size)/float64(s.Written))
	}
	if target := o.chosenTarget(); target != builder.Bare {
		line += fmt.Sprintf(", for %s", target)
	}
	return line
}
