package cli

import (
	"context"
	"errors"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/search"
)

func (a *app) searchCommand() *cobra.Command {
	var rank bool
	cmd := &cobra.Command{
		Use:   "search ARCHIVE QUERY",
		Short: "Print each line that holds a word or a phrase, as NAME:LINE:TEXT",
		Long: `Print each line that holds a word or a phrase, as NAME:LINE:TEXT.

Words match whole, whatever their case and accents. Chinese, Japanese and Korean match anywhere.
A phrase may go on in the next line. HTML is searched by its visible text.
A PDF or an EPUB that was packed with --searchable gives NAME:PAGE:TEXT.

With --rank, each document that has any of the words gets one line, the best first: its name, its title and
a snippet, with tabs between. English endings are ignored, the last word may be unfinished, words in double
quotes are an exact phrase, and a word that is nowhere in the archive is corrected.`,
		Example: `  sheaf search manual.html vacuum
  sheaf search manual.html 'write-ahead log'
  sheaf search manual.html --rank 'how to rebuild indexes' | head
  sheaf search manual.html -- --single-transaction`,
		Args: needArgs(false, "ARCHIVE", "QUERY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			var q search.Query
			if err := q.Set(args[1]); err != nil {
				return usageError{err}
			}
			return a.withArchive(cmd, args[0], func(opened *archive.Archive) error {
				if rank {
					return a.printRanked(cmd.Context(), opened, args[1])
				}
				return a.printHits(cmd.Context(), opened, &q)
			})
		},
	}
	cmd.Flags().BoolVar(&rank, "rank", false, "list documents, the best first: name, title and snippet")
	return cmd
}

// printHits goes on past damage. It names each damaged file once, and returns the last of those errors.
func (a *app) printHits(ctx context.Context, opened *archive.Archive, q *search.Query) error {
	terminal, found := isTerminal(os.Stdout), false
	var damage archive.Hit
	var damageErr error
	for hit, err := range opened.Search(ctx, q) {
		switch {
		case err == nil:
			found = true
			if _, err := a.out.Write(appendHit(a.out.AvailableBuffer(), hit, terminal)); err != nil {
				return err
			}
		case !errors.Is(err, format.ErrDamaged):
			return err
		case damageErr == nil || hit.Entry != damage.Entry:
			if damageErr != nil {
				a.printError(damageErr)
			}
			damage, damageErr = hit, err
		}
	}
	if damageErr == nil && !found {
		return errSilent
	}
	return damageErr
}

// appendHit makes the line fit for a terminal if it goes to one, and there shows the match in bold.
func appendHit(line []byte, hit archive.Hit, terminal bool) []byte {
	name, number := hit.Place(hit.Entry)
	text := hit.Text
	if terminal {
		name, text = escape(name), []byte(emphasize(text, search.Range{Start: hit.Start, End: hit.End}))
	}
	line = strconv.AppendInt(append(append(line, name...), ':'), int64(number), 10)
	return append(append(append(line, ':'), text...), '\n')
}

// emphasize makes text fit for a terminal, with the matches in bold unless the user wants no styles.
func emphasize(text []byte, matches ...search.Range) string {
	clean := func(text []byte) string { return escape(strings.ReplaceAll(string(text), "\t", " ")) }
	if os.Getenv("NO_COLOR") != "" || os.Getenv("TERM") == "" || os.Getenv("TERM") == "dumb" {
		return clean(text)
	}
	var out strings.Builder
	done := 0
	for _, m := range matches {
		out.WriteString(clean(text[done:m.Start]) + "\x1b[1m" + clean(text[m.Start:m.End]) + "\x1b[m")
		done = m.End
	}
	return out.String() + clean(text[done:])
}
