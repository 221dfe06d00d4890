package resolve

import "github.com/sheaf/sheaf/internal/decode/search"

// foldedNames is a hash table of the entries by their names, whatever the letter case and Unicode form.
// Without it, each broken link of a large site would be compared with every name.
type foldedNames struct {
	*search.Names
	slots []int32 // one more than an entry's index, or 0
}

// Share loads what is otherwise loaded at first use. After it, goroutines may share the site, if they may share head.
func (s *Site) Share() {
	if s.folded != nil {
		return
	}
	f := &foldedNames{search.NewNames(), make([]int32, 2*len(s.entries)+1)}
	for i := range s.entries {
		if e := &s.entries[i]; !e.IsView() {
			slot := f.firstSlot(e.Name)
			for f.slots[slot] != 0 {
				slot = (slot + 1) % len(f.slots)
			}
			f.slots[slot] = int32(i + 1)
		}
	}
	s.folded = f
}

//go:noinline
func (f *foldedNames) firstSlot(name string) int {
	return int(f.Hash([]byte(name)) % uint32(len(f.slots)))
}

// inOtherCase finds a name in another letter case or Unicode form, if only one file fits.
func (s *Site) inOtherCase(path string) match {
	stem := trimSlash(path)
	if name := s.onlyFit(stem); name != "" {
		return s.asOnHost(name+path[len(stem):], "")
	}
	return s.file(s.onlyFit(stem + ".html"))
}

// onlyFit returns the one name that differs from this by no more than letter case and Unicode form, or "".
func (s *Site) onlyFit(name string) (fit string) {
	s.Share()
	f := s.folded
	for slot := f.firstSlot(name); f.slots[slot] != 0; slot = (slot + 1) % len(f.slots) {
		candidate := s.entries[f.slots[slot]-1].Name
		if !f.Same([]byte(candidate), []byte(name)) {
			continue
		}
		if fit != "" {
			return ""
		}
		fit = candidate
	}
	return fit
}
