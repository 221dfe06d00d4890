package sitemap

import "github.com/sheaf/sheaf/internal/decode/container"

// Mark says how much of an entry a clone holds.
type Mark uint8

// The marks, from least to most.
const (
	Out Mark = iota
	SomePages
	Whole
)

// Complete adds to the marks of a clone what the marked entries need, and what that needs in turn. Then it adds the views of
// the whole files, and the folders that hold it all. It reports whether any file, or a page of one, is still left out.
func Complete(entries container.Sorted, marks []Mark, needs func(i int) []int) (partial bool) {
	var pending []int
	for i, mark := range marks {
		if mark != Out {
			pending = append(pending, i)
		}
	}
	for len(pending) > 0 {
		i := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, needed := range needs(i) {
			// Half a style sheet is of no use to a page, but a link is content with the chosen pages of its text.
			isEnough := marks[needed] == Whole || marks[needed] == SomePages && entries[i].Kind == container.Link
			if !isEnough {
				marks[needed] = Whole
				pending = append(pending, needed)
			}
		}
	}

	// A folder sorts before all that is in it, so going backwards reaches the folder's own folder later.
	for i := len(entries) - 1; i >= 0 && !entries[i].IsView(); i-- {
		name := entries[i].Name
		partial = partial || marks[i] != Whole
		if marks[i] == Out {
			continue
		}
		slash := len(name) - 1
		for slash > 0 && name[slash] != '/' {
			slash--
		}
		markName(entries, marks, name[:max(slash, 0)])
		if marks[i] == Whole {
			for _, prefix := range container.ViewPrefixes() {
				markName(entries, marks, prefix+name)
			}
		}
	}
	return partial
}

//go:noinline
func markName(entries container.Sorted, marks []Mark, name string) {
	if i, found := entries.Index(name); found {
		marks[i] = Whole
	}
}
