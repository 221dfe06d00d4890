package edition

import (
	"maps"
	"path"
	"slices"
	"strings"
)

// The kinds of change.
const (
	Added   = "added"
	Changed = "changed"
	Removed = "removed"
	Renamed = "renamed"
)

// Change is what happened to one file.
type Change struct {
	Kind string `json:"change"`
	Name string `json:"name"`
	// From is the old name of a file that was renamed.
	From string `json:"from,omitempty"`
}

// Diff returns the changes in the order of their names. A file counts as renamed only if it has kept its bytes, and has any.
func Diff(older, newer Files) []Change {
	gone, come := only(older, newer), only(newer, older)
	oldNames := renames(older, newer, gone, come)
	changes, wasRenamed := []Change{}, map[string]bool{}
	for _, name := range come {
		change := Change{Kind: Added, Name: name}
		if from, found := oldNames[name]; found {
			change.Kind, change.From = Renamed, from
			wasRenamed[from] = true
		}
		changes = append(changes, change)
	}
	for name, was := range older {
		switch is, stays := newer[name]; {
		case !stays && !wasRenamed[name]:
			changes = append(changes, Change{Kind: Removed, Name: name})
		case stays && is != was:
			changes = append(changes, Change{Kind: Changed, Name: name})
		}
	}
	slices.SortFunc(changes, func(a, b Change) int { return strings.Compare(a.Name, b.Name) })
	return changes
}

// only returns the names that one edition has and another lacks, sorted.
func only(has, lacks Files) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(has)), func(name string) bool {
		_, inBoth := lacks[name]
		return inBoth
	})
}

// renames returns the old name of each new file that has one. Among equal files, one that was only moved is paired first.
func renames(older, newer Files, gone, come []string) map[string]string {
	type likeness struct {
		content
		label string
	}
	oldNames, taken := map[string]string{}, map[string]bool{}
	for _, labelOf := range []func(string) string{path.Base, func(string) string { return "" }} {
		waiting := map[likeness][]string{}
		for _, name := range gone {
			if c := older[name]; !taken[name] && (c.size > 0 || c.target != "") {
				key := likeness{c, labelOf(name)}
				waiting[key] = append(waiting[key], name)
			}
		}
		for _, name := range come {
			key := likeness{newer[name], labelOf(name)}
			if names := waiting[key]; len(names) > 0 && oldNames[name] == "" {
				oldNames[name], taken[names[0]], waiting[key] = names[0], true, names[1:]
			}
		}
	}
	return oldNames
}
