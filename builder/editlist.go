package builder

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive/selection"
	"github.com/sheaf/sheaf/internal/words/wordlist"
)

// EditOptions say how EditList changes a list.
type EditOptions struct {
	// Name is the list's file. It may be left out if the archive has only one list.
	Name string
	// Add puts entries where the list's own order has them. One that is there already brings a warning.
	Add []string
	// Remove takes out every line that equals one of these. One that is not there is an error.
	Remove []string

	// These are as in [Options].
	Target  Target
	TempDir string
	Warn    func(message string)

	// Adjust is as in [CloneOptions].
	Adjust func(*Options)
}

// EditList writes to w a copy of an archive in which a sorted list, one entry a line, is edited.
// Of a packed list it codes only the blocks that change. The list keeps its encoding, line ends and time.
// Like a clone, the copy keeps all that its source has, such as a passphrase. That of an update needs no base.
func EditList(ctx context.Context, w io.Writer, from *format.Archive, options EditOptions) (_ Summary, err error) {
	change := wordlist.Change{Add: options.Add, Remove: options.Remove}
	if err := change.Check(); err != nil {
		return Summary{}, optionsError{err}
	}
	c, err := newCloner(ctx, from, CloneOptions{Target: options.Target, TempDir: options.TempDir, Warn: options.Warn, Adjust: options.Adjust})
	if err != nil {
		return Summary{}, err
	}
	defer func() { err = errors.Join(err, c.store.Close()) }()
	list, err := wordlist.Choose(c.source, options.Name)
	if err != nil {
		return Summary{}, err
	}
	all, err := c.choose(ctx, selection.Request{})
	if err != nil {
		return Summary{}, err
	}
	edited, err := all.WithEditedList(ctx, c.source, list, change, c.Warn)
	if err != nil {
		return Summary{}, fmt.Errorf("%s: %w", list.Name, err)
	}
	if c.recodes {
		return c.writeClone(ctx, w, edited, input.ReuseNothing)
	}
	return c.writeClone(ctx, w, edited, input.ReusePlain)
}
