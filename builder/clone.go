package builder

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/selection"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/locate"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/site/choice"
)

// CloneOptions adjust Clone. The zero value copies the whole archive into a Bare one.
type CloneOptions struct {
	Target Target
	// Names chooses files and folders, each by its name or by a glob. An HTML or Markdown page brings its images,
	// style sheets, fonts and scripts. One that chooses nothing is an error that matches [io/fs.ErrNotExist].
	Names []string
	// Pages chooses pages of the chosen text files, as in "2-3,7,10-". They keep their numbers.
	// A PDF is cut to those pages. A web page is never cut.
	Pages string
	// PagesOf gives some of the chosen files, by name, pages of their own in place of Pages.
	PagesOf map[string]string
	// Copy takes the coded pages as they are, and prunes their dictionary. That is quicker than coding them
	// afresh, and larger.
	Copy bool
	// Searchable says whether the text of documents is kept. If it is nil, a clone keeps the text that its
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

	// Adjust, if set, may change any option of [Pack] but Base, Follow, Encoding, Styles, PlainModes and WithLibraries.
	// It is given those that the source was packed with, such as its Title, Icon and Recovery, which the clone otherwise keeps.
	// It may be called more than once.
	// If it sets Codec, Blobs or a Level other than Fast, even a whole clone is coded afresh, unless Copy is set.
	Adjust func(*Options)
}

// Clone writes to w a new archive that holds the chosen part of another, and no word or name of the rest.
// With nothing chosen it copies everything, and so changes only the target and what Adjust asks for.
func Clone(ctx context.Context, w io.Writer, from *format.Archive, options CloneOptions) (_ Summary, err error) {
	if options.Decrypt && options.Passphrase != "" {
		return Summary{}, optionsError{errors.New("a clone cannot be both decrypted and given a passphrase")}
	}
	request, err := options.request()
	if err != nil {
		return Summary{}, optionsError{err}
	}
	c, err := newCloner(ctx, from, options)
	if err != nil {
		return Summary{}, err
	}
	defer func() { err = errors.Join(err, c.store.Close()) }()
	chosen, err := c.choose(ctx, request)
	if err != nil {
		return Summary{}, err
	}
	reuse := input.ReuseNothing
	switch isWhole := len(options.Names) == 0 && len(request.Pages) == 0 && !chosen.Partial && !c.source.IsUpdate(); {
	case isWhole && (options.Copy || !c.recodes):
		reuse = input.ReuseAll
	case options.Copy:
		reuse = input.ReusePlain
	}
	return c.writeClone(ctx, w, chosen, reuse)
}

// request reads the lists of pages.
func (c CloneOptions) request() (r selection.Request, err error) {
	r = selection.Request{Names: c.Names, PagesOf: map[string]container.Pages{}}
	for name, list := range c.PagesOf {
		r.PagesOf[name], err = choice.ParsePages(list)
		if err != nil {
			return r, err
		}
	}
	if c.Pages != "" {
		r.Pages, err = choice.ParsePages(c.Pages)
	}
	return r, err
}

// cloner makes an archive of another.
type cloner struct {
	*settings
	source *archive.Archive
	// license is kept even in an HTML file, whose settings can have none.
	license string
	// The same goes for destination, and env is for an app that is kept.
	destination string
	env         []string
	// keepsCommand says that no other command or app was asked for, and recodes that another coding was.
	keepsCommand, recodes bool
	// namesCommand says that one was asked for, even if it is the source's.
	namesCommand bool
	store        *scratch.Buffer
}

func newCloner(ctx context.Context, from *format.Archive, options CloneOptions) (*cloner, error) {
	source := (*archive.Archive)(from)
	inherited, err := optionsOf(ctx, source)
	if err != nil {
		return nil, err
	}
	o := options.over(inherited)
	// Only on blank options does it show whether a value is set or merely kept.
	var asked Options
	if options.Adjust != nil {
		options.Adjust(&o)
		options.Adjust(&asked)
	}
	if o.Base != nil || o.Follow || o.Encoding != "" || o.Styles != nil || o.PlainModes || o.WithLibraries {
		return nil, optionsError{errors.New("a base, links to follow, an encoding, styles, plain modes and libraries apply only to packing")}
	}
	s, err := o.yielding(inherited).settings()
	return &cloner{
		settings: s, source: source, license: o.License, destination: o.Destination, env: o.Env,
		keepsCommand: o.Run == inherited.Run && o.hasAppOf(inherited),
		namesCommand: asked.Run != "" || asked.isApp(),
		recodes:      o.Codec != "" || o.Blobs != "" || o.Level != options.Level && o.Level != Fast,
		store:        &scratch.Buffer{Folder: o.TempDir},
	}, err
}

// over returns the source's options with those that have a field of their own here. Any later one goes through Adjust.
func (c CloneOptions) over(o Options) Options {
	o.Target, o.Level, o.Searchable = cmp.Or(c.Target, Bare), c.Level, c.Searchable
	o.TempDir, o.Warn, o.Progress = c.TempDir, c.Warn, c.Progress
	if c.Decrypt || c.Passphrase != "" {
		o.Passphrase = c.Passphrase
	}
	return o
}

func (c *cloner) choose(ctx context.Context, request selection.Request) (input.Choice, error) {
	return input.Choose(ctx, c.source, input.ChooseOptions{
		Request: request, Exclude: c.Exclude,
		KeepText: c.Searchable == nil || *c.Searchable, KeepReaderViews: c.Target == HTML, Store: c.store, Warn: c.Warn,
	})
}

func (c *cloner) warnOfSignature() {
	file := c.source.File()
	if _, isSigned, _ := locate.Signature(file, file.Size()); isSigned && c.Signer == nil {
		c.warn.Say("the signature is left out, since it is of another file")
	}
}

func (c *cloner) writeClone(ctx context.Context, w io.Writer, chosen input.Choice, reuse input.Reuse) (_ Summary, err error) {
	c.warnOfSignature()
	d := draft{header: c.source.Container().Header, source: c.source, lostText: chosen.LostText, store: c.store}
	d.header.Title, d.header.License = c.Title, c.license
	d.header.Partial = d.header.Partial || chosen.Partial
	d.header.BaseEdition, d.header.BaseName = "", ""
	d.files, err = input.FromArchive(c.source, chosen, reuse, c.classifier())
	if err != nil {
		return Summary{}, err
	}
	if c.keepsCommand {
		d.header.Env, d.header.Destination = c.env, c.destination
		d, err = c.keepingCommand(ctx, d, chosen, c.namesCommand)
	} else {
		d.header.Destination = c.Destination
		d, err = c.withCommand(ctx, d)
	}
	if err != nil {
		return Summary{}, err
	}
	return c.write(ctx, w, d)
}
