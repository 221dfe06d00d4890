package container

// ContentOrder returns the indexes of the regular files, views left out, in the order of their content.
// Read that way, each dictionary and bundle is decoded once, whatever the names and the copies.
func ContentOrder(entries []Entry) []int32 {
	return inOrder(entries, func(e *Entry) bool { return !e.IsView() })
}

// RankOrder is ContentOrder with the views that keep the text of documents, and without what is not to be searched.
func RankOrder(entries []Entry) []int32 { return inOrder(entries, isSearched) }

// SearchOrder is RankOrder for plain search, which reads some kinds of document as their source.
func SearchOrder(entries []Entry) []int32 {
	return inOrder(entries, func(e *Entry) bool { return isSearched(e) && !IsSearchedAsSource(e.TextViewOf()) })
}

func isSearched(e *Entry) bool {
	return e.Traits&Unsearched == 0 && (!e.IsView() || e.TextViewOf() != "")
}

func inOrder(entries []Entry, wanted func(*Entry) bool) []int32 {
	order := make([]int32, 0, len(entries))
	for i := range entries {
		if e := &entries[i]; e.Kind <= Binary && wanted(e) {
			order = append(order, int32(i))
		}
	}
	// Shell's sort: little code, and quick on a list that is mostly in order already.
	gap := 1
	for gap < len(order)/3 {
		gap = 3*gap + 1
	}
	for ; gap > 0; gap /= 3 {
		for i := gap; i < len(order); i++ {
			for j := i; j >= gap && before(entries, order[j], order[j-gap]); j -= gap {
				order[j], order[j-gap] = order[j-gap], order[j]
			}
		}
	}
	return order
}

// before keeps empty files, and copies of one file, in the order of their names, in which their folders lie close together.
func before(entries []Entry, i, j int32) bool {
	offsetI, skipI := entries[i].start()
	offsetJ, skipJ := entries[j].start()
	switch {
	case offsetI != offsetJ:
		return offsetI < offsetJ
	case skipI != skipJ:
		return skipI < skipJ
	}
	return i < j
}

// start returns where a file's content starts. That of an empty one is before any other.
func (e *Entry) start() (offset int64, skip int) {
	if len(e.Pieces) == 0 {
		return -1, 0
	}
	return e.Pieces[0].Offset, e.Pieces[0].Skip
}
