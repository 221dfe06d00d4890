package builder

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/info"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/nearcopy"
	"github.com/sheaf/sheaf/internal/encode/recipeenc"
)

func (o Options) checkBase() error {
	switch {
	case o.Base == nil:
		return nil
	case o.Target == HTML:
		return errors.New("an HTML file cannot be an update: pack the update as a .sheaf file, " +
			"which its reader makes whole with 'sheaf clone UPDATE --base OLD -o NEW.html'")
	case o.App != "":
		return errors.New("an app cannot be an update, since it takes no option for its base: pack it whole")
	case (*archive.Archive)(o.Base).Container().BaseEdition != "":
		return errors.New("the base is an update itself: make it whole first, with 'sheaf clone UPDATE --base OLD -o WHOLE'")
	}
	return nil
}

// nameBase writes into the header which edition an update needs.
func (b *build) nameBase() error {
	if b.Base == nil {
		return nil
	}
	base := (*archive.Archive)(b.Base)
	entries, err := base.Entries()
	if err != nil {
		return fmt.Errorf("the base: %w", err)
	}
	if b.header.BaseEdition, err = recipe.Edition(container.NewReader(base.Container(), archive.Codecs()), sha256.New()); err != nil {
		return fmt.Errorf("the base: %w", err)
	}
	var files int64
	for _, e := range archive.Under(entries, ".") {
		if e.Kind != container.Folder {
			files++
		}
	}
	// A title may be as long as the header allows.
	name := fmt.Sprintf("%.200s", cmp.Or(b.BaseName, "the archive"))
	if title := base.Container().Title; title != "" {
		name += fmt.Sprintf(" titled %.200q", title)
	}
	b.header.BaseName = fmt.Sprintf("%s (%s, %s, edition %.6x)",
		name, info.Count(files, "file"), info.Count(base.Container().Size, "byte"), b.header.BaseEdition)
	return nil
}

// indexBase makes the base's files the first sources.
func (p *planner) indexBase(ctx context.Context) error {
	if p.Base == nil {
		return nil
	}
	base := (*archive.Archive)(p.Base)
	entries, err := base.Entries()
	if err != nil {
		return err
	}
	_, p.total = p.ownSources()
	var sources []source
	for _, i := range container.ContentOrder(entries) {
		e := &entries[i]
		f := &file{Entry: *e, size: e.Size, bytes: func() io.ReaderAt { return base.Content(e) }}
		sources = append(sources, source{file: f, name: recipeenc.Source(recipe.InBase, len(entries)-1-int(i)), inBase: true})
		p.total += e.Size
	}
	return p.addToIndex(ctx, sources)
}

// isMostlyInBase reports whether copying a file's bytes from the base will gain more than opening its streams, which about halves it.
func (p *planner) isMostlyInBase(r io.ReaderAt, size int64) bool {
	if p.Base == nil {
		return false
	}
	// What cannot be read is reported when it is coded.
	sketch, _ := nearcopy.NewSketcher(p.total).Sketch(io.NewSectionReader(r, 0, size))
	return len(sketch) == 0 || p.index.Known(sketch) > 0.5
}
