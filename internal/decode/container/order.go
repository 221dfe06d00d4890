package container

// ContentOrder returns the indexes of the regular files, views left out, in the order of their content.
// Read that way, each dictionary and bundle is decoded once, whatever the names and the copies.
func ContentOrder(entries []Entry) []int32 { return inOrder(entries, false) }

// SearchOrder is ContentOrder with the views that keep the text of PDFs and EPUBs.
func SearchOrder(entries []Entry) []int32 { return inOrder(entries, true) }

func inOrder(entries []Entry, withTextViews bool) []int32 {
	order := make([]int32, 0, len(entries))
	for i := range entries {
		if e := &entries[i]; e.Kind <= Binary && (!e.IsView() || withTextViews && e.TextViewOf() != "") {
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
			for j := i; j >= gap && before(&entries[order[j]], &entries[order[j-gap]]); j -= gap {
				order[j], order[j-gap] = order[j-gap], order[j]
			}
		}
	}
	return order
}

func before(a, b *Entry) bool {
	if len(a.Pieces) == 0 || len(b.Pieces) == 0 {
		return len(b.Pieces) > 0
	}
	p, q := &a.Pieces[0], &b.Pieces[0]
	return p.Offset < q.Offset || p.Offset == q.Offset && p.Skip < q.Skip
}
