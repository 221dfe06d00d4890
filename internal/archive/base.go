package archive

import (
	"crypto/sha256"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/recipe"
)

// IsUpdate reports whether the archive holds only what its base lacks.
func (a *Archive) IsUpdate() bool { return a.container.BaseEdition != "" }

// Attach gives an update its base, once all of that has been read and found to be the right edition.
// Nothing else may be reading the update. Any other archive needs no base, and ignores it.
func Attach(update *container.Archive, base *Archive) error {
	switch {
	case update.BaseEdition == "":
		return nil
	case base == nil:
		return recipe.MissingBase(update)
	}
	return base.WithReader(func(r *container.Reader) error { return recipe.Attach(update, r, sha256.New()) })
}
