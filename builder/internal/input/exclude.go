package input

import (
	"path"
	"strings"

	"github.com/sheaf/sheaf/internal/archive/selection"
)

// excluder leaves names out by globs, and remembers which of those did.
type excluder struct {
	flag     string // that gave them
	patterns []string
	matched  map[string]bool
}

func newExcluder(patterns []string) *excluder {
	return &excluder{"--exclude", patterns, map[string]bool{}}
}

func (e *excluder) excludes(name string) (excluded bool) {
	for i, pattern := range e.patterns {
		if selection.Excluded(e.patterns[i:i+1], name) {
			e.matched[pattern], excluded = true, true
		}
	}
	return excluded
}

// covers also reports a name inside a folder that is left out.
func (e *excluder) covers(name string) bool {
	for ; name != "." && name != "/" && name != ""; name = path.Dir(name) {
		if e.excludes(name) {
			return true
		}
	}
	return false
}

// warnOfIdle names each pattern that has left nothing out, once.
func (e *excluder) warnOfIdle(warn Warn) {
	for _, pattern := range e.patterns {
		switch {
		case e.matched[pattern]:
		case strings.Contains(strings.TrimSuffix(pattern, "/"), "/"):
			warn.Say("%s %s matched nothing; a pattern with a slash starts at the top of the archive, as 'sheaf list' shows names", e.flag, pattern)
		default:
			warn.Say("%s %s matched nothing", e.flag, pattern)
		}
		e.matched[pattern] = true
	}
}
