package cli

import (
	"cmp"
	"context"
	"errors"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/search"
)

func (a *app) searchCommand() *cobra.Command {
	var rank, asJSON bool
	var limit int
	cmd := &cobra.Command{
		Use:   "search ARCHIVE QUERY",
		Short: "Print each line that holds a word or a phrase, as NAME:LINE:TEXT",
		Long: `Print each line that holds a word or a phrase, as NAME:LINE:TEXT.

Words match whole, whatever their case and accents. Chinese, Japanese and Korean match anywhere.
A phrase may go on in the next line. HTML is searched by its visible text.
A PDF or another document that was packed with --searchable gives NAME:PAGE:TEXT.

With --rank, each document that has any of the words gets one line, the best first: its name, its title and
a snippet, with tabs between. Any form of a word finds the others, the last word may be unfinished, words in
double quotes are an exact phrase, and a word that is nowhere in the archive is corrected.

With --json, either kind prints an array of hits, each with its name, title, page or section, address and snippet.
'sheaf cat --text' then prints the page.`,
		Example: `  sheaf search manual.html vacuum
  sheaf search manual.html 'write-ahead log'
  sheaf search manual.html --rank 'how to rebuild indexes' --limit 10
  sheaf search https://example.com/manual.sheaf --rank vacuum --json --limit 3
  sheaf search manual.html -- --single-transaction`,
		Args: needArgs(false, "ARCHIVE", "QUERY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			var q search.Query
			if err := q.Set(args[1]); err != nil {
				return usageError{err}
			}
			to := &searchOutput{limit: math.MaxInt}
			if cmd.Flags().Changed("limit") {
				to.limit = limit
			}
			if to.limit < 1 {
				return usageError{errors.New("--limit must be 1 or more")}
			}
			if asJSON {
				to.json = &jsonArray{app: a}
			}
			return a.withArchive(cmd, args[0], func(opened *archive.Archive) error {
				if rank {
					return to.finish(a.printRanked(cmd.Context(), opened, args[1], to))
				}
				return to.finish(a.printHits(cmd.Context(), opened, &q, to))
			})
		},
	}
	cmd.Flags().BoolVar(&rank, "rank", false, "list documents, the best first: name, title and snippet")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print each hit's name, title, page or section, address and snippet, as JSON")
	cmd.Flags().IntVar(&limit, "limit", 0, "print only the first `N` hits")
	return cmd
}

// searchOutput says how hits are printed.
type searchOutput struct {
	limit int
	json  *jsonArray // or nil for lines
}

// finish leaves whole JSON after a search that has run, even one that found nothing or met damage.
func (to *searchOutput) finish(err error) error {
	hasRun := err == nil || errors.Is(err, errSilent) || errors.Is(err, format.ErrDamaged)
	if to.json == nil || !hasRun {
		return err
	}
	return cmp.Or(to.json.end(), err)
}

// printHits goes on past damage. It names each damaged file once, and returns the last of those errors.
func (a *app) printHits(ctx context.Context, opened *archive.Archive, q *search.Query, to *searchOutput) error {
	terminal, found := isTerminal(os.Stdout), 0
	var damage archive.Hit
	var damageErr error
	for hit, err := range opened.Search(ctx, q) {
		switch {
		case err == nil:
			found++
			if to.json != nil {
				err = addHit(ctx, to.json, opened, hit)
			} else {
				_, err = a.out.Write(appendHit(a.out.AvailableBuffer(), hit, terminal))
			}
			if err != nil || found == to.limit {
				return cmp.Or(err, damageErr)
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
	if damageErr == nil && found == 0 {
		return errSilent
	}
	return damageErr
}

func addHit(ctx context.Context, to *jsonArray, opened *archive.Archive, hit archive.Hit) error {
	ranker, err := opened.Ranker()
	if err != nil {
		return err
	}
	name, number := hit.Place(hit.Entry)
	line := number
	if hit.Entry.IsView() {
		hit.Page, line = number, 0
	}
	result, err := ranker.Locate(ctx, name, &hit.Hit)
	if err != nil {
		return err
	}
	item := newFoundJSON(name, result)
	item.Line = line
	return to.add(item)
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
