package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"strings"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/search"
)

// printRanked prints a line for each document. Like printHits, it goes on past damage and then fails.
func (a *app) printRanked(ctx context.Context, opened *archive.Archive, query string, to *searchOutput) error {
	ranker, err := opened.Ranker()
	if err != nil {
		return err
	}
	ranking, err := ranker.Rank(ctx, query)
	if errors.Is(err, search.ErrEmpty) {
		return usageError{err}
	} else if err != nil {
		return err
	}
	if corrected := ranking.Corrected(); corrected != "" {
		a.warn(fmt.Sprintf("a word is not in the archive, so this is a search for %q", corrected))
	}
	terminal := isTerminal(os.Stdout)
	for result, err := range ranking.Results(ctx, to.limit) {
		if err != nil {
			return err
		}
		name := ranking.Entry(result.Entry).Name
		if to.json != nil {
			err = to.json.add(newFoundJSON(name, result))
		} else {
			_, err = a.out.WriteString(rankedLine(name, result, terminal))
		}
		if err != nil {
			return err
		}
	}
	damage := ranking.DamageErrors()
	if len(damage) > 0 {
		for _, err := range damage[:len(damage)-1] {
			a.printError(err)
		}
		return damage[len(damage)-1]
	}
	if len(ranking.Rows) == 0 {
		return errSilent
	}
	return nil
}

// rankedLine always has three fields, so a name with a tab or a line end is escaped even in a pipe.
func rankedLine(name string, result *search.Result, terminal bool) string {
	if terminal || strings.ContainsAny(name, "\t\n\r") {
		name = escape(name)
	}
	title, snippet := cmp.Or(string(result.Title), path.Base(name)), string(result.Snippet)
	if terminal {
		title, snippet = escape(title), emphasize(result.Snippet, result.Marks...)
	}
	return name + "\t" + title + "\t" + snippet + "\n"
}
