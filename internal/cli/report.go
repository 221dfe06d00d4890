package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive/remote"
	"github.com/sheaf/sheaf/internal/decode/info"
	"github.com/sheaf/sheaf/internal/extract"
)

// The exit statuses.
const (
	statusDone = iota
	statusFailed
	statusUsage
)

// errSilent gives status 1 with no further message: nothing was found, or each failure has been named.
var errSilent = errors.New("failed")

// usageError gives status 2.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// hintError is followed by a line that says what to do.
type hintError struct {
	error
	hint string
}

func (h hintError) Unwrap() error { return h.error }

func withHint(err error, hint string) error { return hintError{err, hint} }

func (a *app) report(cmd *cobra.Command, err error) int {
	a.progress.clear()
	_ = a.out.Flush() // results go before the error; a failure of this is in err, or second to it
	switch {
	case err == nil:
		return statusDone
	case errors.Is(err, errSilent):
		return statusFailed
	case errors.Is(err, context.Canceled):
		a.warn("interrupted")
		return statusFailed
	case errors.As(err, new(usageError)) || errors.Is(err, builder.ErrOptions):
		message, suggestion, _ := strings.Cut(err.Error(), "\n\n")
		a.warn(message)
		if suggestion != "" {
			fmt.Fprintln(os.Stderr, printable(strings.Join(strings.Fields(suggestion), " ")))
		}
		printHint(err)
		fmt.Fprintf(os.Stderr, "usage: %s\nsee '%s --help' for examples\n", cmd.UseLine(), cmd.CommandPath())
		return statusUsage
	}
	a.printError(err)
	printHint(err)
	return statusFailed
}

func printHint(err error) {
	if hinted, has := errors.AsType[hintError](err); has {
		fmt.Fprintln(os.Stderr, "hint:", printable(hinted.hint))
	}
}

// printError gives each of several joined errors a line.
func (a *app) printError(err error) {
	switch e := err.(type) { //nolint:errorlint // only the outermost error is taken apart
	case interface{ Unwrap() []error }:
		if each := e.Unwrap(); errors.Join(each...).Error() == err.Error() {
			for _, err := range each {
				a.printError(err)
			}
			return
		}
	case *fs.PathError:
		a.warn(e.Path + ": " + e.Err.Error())
		return
	}
	a.warn(err.Error())
}

// warn prints one line to standard error.
func (a *app) warn(message string) {
	a.progress.clear()
	fmt.Fprintln(os.Stderr, "sheaf:", printable(message))
}

// conclude prints a command's closing line.
func (a *app) conclude(format string, args ...any) {
	a.progress.clear()
	if !a.quiet {
		fmt.Fprintln(os.Stderr, printable(fmt.Sprintf(format, args...)))
	}
}

// printable makes a message fit for standard error. Any message may quote an argument, so this is where
// the passwords in URLs are taken out.
func printable(message string) string {
	for _, arg := range os.Args {
		if password := remote.Password(arg); password != "" {
			quoted := strconv.Quote(password)
			message = strings.NewReplacer(":"+password+"@", ":***@", ":"+quoted[1:len(quoted)-1]+"@", ":***@").Replace(message)
		}
	}
	return escape(message)
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// shown returns what makes a user's text fit for standard output: escape on a terminal, and else no change.
func shown() func(string) string {
	if isTerminal(os.Stdout) {
		return escape
	}
	return func(s string) string { return s }
}

func escape(s string) string { return extract.Escape(s) }

// count spells a number of things, as in "1 file" and "1,024 files".
func count[N int | int64](n N, noun string) string { return info.Count(int64(n), noun) }
