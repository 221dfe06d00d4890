package builder

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/info"
	"github.com/sheaf/sheaf/internal/decode/recipe"
)

func (o Options) base() *archive.Archive { return (*archive.Archive)(o.Base) }

func (o Options) checkBase() error {
	switch {
	case o.Base == nil:
		return nil
	case o.Target == HTML:
		return errors.New("an HTML file cannot be an update: make the update a bare archive, of which its recipient makes a whole clone")
	case o.isApp():
		return errors.New("an app cannot be an update, since it takes no option for its base: pack it whole")
	case o.base().IsUpdate():
		return errors.New("the base is an update itself: make a whole clone of it first")
	}
	return nil
}

// namingBase returns the header with the edition that an update needs, and with that one's title if it has none.
func (s *settings) namingBase(h container.Header) (container.Header, error) {
	base := s.base()
	if base == nil {
		return h, nil
	}
	entries, err := base.Entries()
	if err != nil {
		return h, fmt.Errorf("the base: %w", err)
	}
	h.BaseEdition, err = recipe.Edition(container.NewReader(base.Container(), archive.Codecs()), sha256.New())
	if err != nil {
		return h, fmt.Errorf("the base: %w", err)
	}
	var files int64
	for _, e := range archive.Under(entries, ".") {
		if e.Kind != container.Folder {
			files++
		}
	}
	h.Title = cmp.Or(h.Title, base.Container().Title)
	// A title may be as long as the header allows.
	name := fmt.Sprintf("%.200s", cmp.Or(s.BaseName, "the archive"))
	if title := base.Container().Title; title != "" {
		name += fmt.Sprintf(" titled %.200q", title)
	}
	h.BaseName = fmt.Sprintf("%s (%s, %s, edition %.6x)",
		name, info.Count(files, "file"), info.Count(base.Container().Size, "byte"), h.BaseEdition)
	return h, nil
}
