package builder

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/scratch"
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
}

// EditList writes to w a copy of an archive in which a sorted list, one entry a line, is edited.
// Of a packed list it codes only the blocks that change. The list keeps its encoding, line ends and time.
// The copy of an encrypted archive has the same passphrase, and that of an update needs no base.
func EditList(ctx context.Context, w io.Writer, from *format.Archive, options EditOptions) (_ Summary, err error) {
	change := wordlist.Change{Add: options.Add, Remove: options.Remove}
	if err := change.Check(); err != nil {
		return Summary{}, optionsError{err}
	}
	source := (*archive.Archive)(from)
	s, err := Options{Target: options.Target, TempDir: options.TempDir, Warn: options.Warn, Passphrase: source.Passphrase()}.settings()
	if err != nil {
		return Summary{}, err
	}
	list, err := wordlist.Choose(source, options.Name)
	if err != nil {
		return Summary{}, err
	}
	store := &scratch.Buffer{Folder: s.TempDir}
	defer func() { err = errors.Join(err, store.Close()) }()
	all, err := s.choose(ctx, source, nil, nil, store)
	if err != nil {
		return Summary{}, err
	}
	edited, err := all.WithEditedList(ctx, source, list, change, s.Warn)
	if err != nil {
		return Summary{}, fmt.Errorf("%s: %w", list.Name, err)
	}
	return s.writeClone(ctx, w, source, edited, input.ReusePlain, store)
}
