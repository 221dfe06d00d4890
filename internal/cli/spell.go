package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/words/spelling"
	"github.com/sheaf/sheaf/internal/words/wordlist"
)

// systemList is where Linux, the BSDs and macOS keep a word list. WORDLIST names another, as it does for look(1).
const systemList = "/usr/share/dict/words"

func (a *app) spellCommand() *cobra.Command {
	var lists []string
	var compile bool
	var out string
	cmd := &cobra.Command{
		Use:   "spell PATH...",
		Short: "Check the spelling of documents",
		Long: `Check the spelling of files, folders and archives, and print each unknown word once, as NAME:LINE:WORD.
The exit status is 1 if there is any.

A word is known if a list has it, or has what is left when English prefixes and suffixes are stripped.
Markup and code spans are skipped, and in a folder or an archive so are hidden files, source code and data.

A list is a text file, a packed one, or a hashed one from --compile. The default is $WORDLIST, or ` + systemList + `.`,
		Example: `  sheaf spell docs
  sheaf spell manual.html --list /usr/share/dict/words --list jargon.txt
  sheaf spell --list /usr/share/dict/words --compile -o english.hashed`,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case compile:
				return a.compileLists(cmd, append(lists, args...), out)
			case out != "":
				return usagef("-o goes with --compile")
			case len(args) == 0:
				return usagef("missing PATH")
			}
			return a.checkSpelling(cmd, args, lists)
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringArrayVar(&lists, "list", nil, "accept the words in the file `WORDS` (repeatable)")
	cmd.Flags().BoolVar(&compile, "compile", false, "check nothing, and write the lists as one hashed list")
	cmd.Flags().StringVarP(&out, "output", "o", "", "write the hashed list to `OUT`, or with - to standard output")
	a.addQuietFlag(cmd)
	return cmd
}

// orSystemList returns the lists, or the system's if there are none.
func orSystemList(lists []string) ([]string, error) {
	if len(lists) > 0 {
		return lists, nil
	}
	name := cmp.Or(os.Getenv("WORDLIST"), systemList)
	if _, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) {
		return nil, withHint(fmt.Errorf("there is no word list at %s", name),
			"install one (the package wamerican on Debian and Ubuntu, words on Fedora and Arch), or give any file of words with --list")
	}
	return []string{name}, nil
}

func (a *app) readLists(cmd *cobra.Command, names []string) (lists spelling.Union, err error) {
	for _, name := range names {
		var set spelling.Set
		err := a.withFileOrArchive(cmd, name, a.openUnverified, func(r io.Reader) (err error) {
			set, err = spelling.ReadList(r)
			if err != nil {
				err = fmt.Errorf("%s: %w", name, err)
			}
			return err
		}, func(opened *archive.Archive) (err error) {
			set, err = wordsOf(cmd.Context(), opened)
			return err
		})
		if err != nil {
			return nil, err
		}
		lists = append(lists, set)
	}
	return lists, nil
}

func wordsOf(ctx context.Context, opened *archive.Archive) (spelling.Plain, error) {
	words := make(spelling.Plain)
	for entry, err := range wordlist.Words(ctx, opened, "") {
		if err != nil {
			return nil, err
		}
		words.AddText(entry)
	}
	return words, nil
}

// withFileOrArchive opens a file or a URL, and uses it as an archive if it is one.
func (a *app) withFileOrArchive(cmd *cobra.Command, name string, open opener, file func(io.Reader) error, packed func(*archive.Archive) error) error {
	if info, err := os.Stat(name); err == nil && !isFile(info) && info.Mode()&fs.ModeNamedPipe == 0 {
		return fmt.Errorf("%s: not a regular file", name)
	}
	src, size, err := open(cmd.Context(), name)
	if err != nil {
		return err
	}
	defer src.Close() //nolint:errcheck // only read
	opened, err := archive.OpenAsking(src, size, a.passphrases.toOpen(name))
	switch {
	case errors.Is(err, format.ErrNotArchive):
		return file(io.NewSectionReader(src, 0, size))
	case err == nil:
		err = a.attachBase(cmd, opened.Container())
	}
	if err == nil {
		err = packed(opened)
	}
	return aboutArchive(name, err)
}

func (a *app) compileLists(cmd *cobra.Command, names []string, out string) error {
	names, err := orSystemList(names)
	if err = cmp.Or(err, refuseSame(out, names...)); err != nil {
		return err
	}
	var file []byte
	var kept int
	err = a.writeFile(cmd.Context(), out, 0o666, func(_ context.Context, w io.Writer) error {
		lists, err := a.readLists(cmd, names)
		if err != nil {
			return err
		}
		file, kept, err = spelling.Compile(lists)
		if err == nil {
			_, err = w.Write(file)
		}
		return err
	})
	if err == nil {
		a.conclude("%s: %s in %s (%.2f bits each)", out, count(kept, "stem"), count(len(file), "byte"), 8*float64(len(file))/float64(kept))
	}
	return err
}

func (a *app) checkSpelling(cmd *cobra.Command, paths, listNames []string) error {
	listNames, err := orSystemList(listNames)
	if err != nil {
		return err
	}
	lists, err := a.readLists(cmd, listNames)
	if err != nil {
		return err
	}
	checker := &spelling.Checker{List: lists}
	var problems []error
	for _, path := range paths {
		// An archive's names stand alone, as in its search, unless they have to be told from those of other paths.
		inside := ""
		if len(paths) > 1 {
			inside = path
		}
		problems = append(problems, a.checkPath(cmd, checker, path, inside))
	}
	show := shown()
	for _, u := range checker.Unknown {
		fmt.Fprintf(a.out, "%s:%d:%s\n", show(u.Name), u.Line, show(u.Word))
	}
	if err := errors.Join(append(problems, a.out.Flush())...); err != nil {
		return err
	}
	if checker.Documents == 0 {
		return withHint(errors.New("found no documents to check"), "source code and data are checked only where they are named")
	}
	a.conclude("%s, %s, %d unknown", count(checker.Documents, "document"), count(checker.Words(), "distinct word"), len(checker.Unknown))
	if len(checker.Unknown) > 0 {
		return errSilent
	}
	return nil
}

func (a *app) checkPath(cmd *cobra.Command, checker *spelling.Checker, path, inside string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		folder, err := newInputs([]string{path}, "")
		if err != nil {
			return err
		}
		return checker.Folder(cmd.Context(), folder, filepath.ToSlash(path))
	}
	return a.withFileOrArchive(cmd, path, a.openSource, func(r io.Reader) error {
		if err := checker.Document(path, r); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		return nil
	}, func(opened *archive.Archive) error {
		return checker.Folder(cmd.Context(), (*format.Archive)(opened), inside)
	})
}
