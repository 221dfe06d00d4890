// Package selection decides what goes into a new archive: what is excluded from a folder, and what a clone takes, with all that
// its pages need in order to show.
package selection

import (
	"fmt"
	"slices"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/sheaf/sheaf/internal/archive/glob"
)

// CheckGlobs returns an error for the first glob that is not well formed.
func CheckGlobs(globs []string) error {
	for _, pattern := range globs {
		if !doublestar.ValidatePattern(pattern) {
			return fmt.Errorf("the glob %q has an unclosed [ or {, or ends in a backslash", pattern)
		}
	}
	return nil
}

// Excluded reports whether any of the globs matches a name.
func Excluded(globs []string, name string) bool {
	return slices.ContainsFunc(globs, func(pattern string) bool { return glob.Matches(pattern, name) })
}
