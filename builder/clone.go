package builder

import (
	"context"
	"errors"
	"io"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/scratch"
)

// CloneOptions adjust Clone. The zero value copies the whole archive into a Bare one.
type CloneOptions struct {
	Target Target
	// Names chooses files and folders, each by its name or by a glob. An HTML or Markdown page brings its images,
	// style sheets, fonts and scripts. One that chooses nothing is an error that matches [io/fs.ErrNotExist].
	Names []string
	// Pages chooses pages of the chosen text files, as in "2-3,7,10-". They keep their numbers.
	// A PDF is cut to those pages.
	Pages string
	// Copy takes the coded pages as they are, and prunes their dictionary. That is quicker than coding them
	// afresh, and larger.
	Copy bool
	// Searchable says whether the text of PDFs and EPUBs is kept. If it is nil, a clone keeps the text that its
	// source has, and an HTML file takes the rest too.
	Searchable *bool
	// Passphrase encrypts the clone. Without one, the clone of an encrypted archive has that archive's, unless Decrypt is set.
	Passphrase string
	Decrypt    bool

	// These are as in [Options].
	Level    Level
	TempDir  string
	Warn     func(message string)
	Progress func(done, total int64)
}

// Clone writes to w a new archive that holds the chosen part of another, and no word or name of the rest.
// With nothing chosen it copies everything, and so changes only the target.
func Clone(ctx context.Context, w io.Writer, from *format.Archive, options CloneOptions) (_ Summary, err error) {
	source := (*archive.Archive)(from)
	o := Options{
		Target: options.Target, Level: options.Level, Searchable: options.Searchable, Passphrase: options.Passphrase,
		TempDir: options.TempDir, Warn: options.Warn, Progress: options.Progress,
	}
	switch {
	case options.Decrypt && o.Passphrase != "":
		return Summary{}, optionsError{errors.New("a clone cannot be both decrypted and given a passphrase")}
	case !options.Decrypt && o.Passphrase == "":
		o.Passphrase = source.Passphrase()
	}
	s, err := o.settings()
	if err != nil {
		return Summary{}, err
	}
	var pages container.Pages
	if options.Pages != "" {
		if pages, err = container.ParsePages(options.Pages); err != nil {
			return Summary{}, optionsError{err}
		}
	}
	store := &scratch.Buffer{Folder: s.TempDir}
	defer func() { err = errors.Join(err, store.Close()) }()
	chosen, err := s.choose(ctx, source, options.Names, pages, store)
	if err != nil {
		return Summary{}, err
	}
	reuse := input.ReuseNothing
	switch choseAll, isUpdate := len(options.Names) == 0 && len(pages) == 0, source.Container().BaseEdition != ""; {
	case choseAll && !isUpdate:
		reuse = input.ReuseAll
	case options.Copy:
		reuse = input.ReusePlain
	}
	return s.writeClone(ctx, w, source, chosen, reuse, store)
}

func (s *settings) choose(ctx context.Context, source *archive.Archive, names []string, pages container.Pages, store *scratch.Buffer) (input.Choice, error) {
	return input.Choose(ctx, source, input.ChooseOptions{
		Names: names, Pages: pages, KeepText: s.Searchable == nil || *s.Searchable, KeepReaderViews: s.Target == HTML, Store: store, Warn: s.Warn,
	})
}

func (s *settings) writeClone(ctx context.Context, w io.Writer, source *archive.Archive, chosen input.Choice, reuse input.Reuse, store *scratch.Buffer) (_ Summary, err error) {
	d := draft{header: source.Container().Header, source: source, lostText: chosen.LostText, store: store}
	d.header.Partial = d.header.Partial || chosen.Partial
	d.header.BaseEdition, d.header.BaseName = "", ""
	if d.files, err = input.FromArchive(source, chosen, reuse, s.classifier()); err != nil {
		return Summary{}, err
	}
	d = s.keepingCommand(d, chosen.Partial)
	if d.isApp() && s.Passphrase != "" {
		return Summary{}, errEncryptedApp
	}
	return s.write(ctx, w, d)
}
