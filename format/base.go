package format

import (
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/recipe"
)

// ErrBase says that an update has not been given its base, or was given another edition.
var ErrBase error = recipe.ErrBase

// NeedsBase describes the edition that an update was made against. It returns "" for any other archive.
func (a *Archive) NeedsBase() string { return a.inner().Container().BaseName }

// SetBase gives an update the archive that it was made against, or any other with the same files. It reads all of base to make
// sure, and base must stay open for as long as the update is used. An archive that is no update ignores it.
//
// Call it before anything else reads the update, whose files cannot be read without it.
func (a *Archive) SetBase(base *Archive) error {
	return archive.Attach(a.inner().Container(), base.inner())
}
