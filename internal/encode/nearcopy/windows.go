package nearcopy

import (
	"cmp"
	"slices"
)

const (
	// slack is how far text may have moved against its neighbours, and still be in their window.
	slack = 16 << 10
	// commonFrom is the number of files from which an anchor is taken for boilerplate, such as a site's menu.
	commonFrom = 24
)

// Lead is where a stretch seems to come from, by its anchors alone.
type Lead struct {
	// Windows are worth comparing it with, the best first.
	Windows []Stretch
	// Covered is the share of its anchors that they have, and CoveredRare that share with boilerplate left aside.
	Covered, CoveredRare float64
}

// Reach says which windows a stretch may copy from.
type Reach struct {
	Windows int
	// MaxChain is the longest chain of recipes that may lie behind a window.
	MaxChain int
	// Apart is how far back a window in the stretch's own file must be.
	Apart int64
}

// vote is an anchor's word for a place where the stretch would start, if the two had no differences.
type vote struct {
	file   int32
	start  int64
	anchor int32 // counted from the stretch's first
	weight float64
}

// Lead picks windows one by one, each time the one with most of the anchors that no other has.
func (x *Index) Lead(s Stretch, reach Reach) (lead Lead) {
	first, end := x.within(s)
	votes := x.votes(s, first, end, reach)
	covered := make([]bool, end-first)
	// Windows that are out of reach use up tries too.
	for tries := 3 * reach.Windows; tries > 0 && len(lead.Windows) < reach.Windows && len(votes) > 0; tries-- {
		from, to := heaviest(votes)
		window := x.window(s, votes[from:to], reach.Apart)
		if window.Size() > 0 && x.Chain(window) <= reach.MaxChain {
			lead.Windows = append(lead.Windows, window)
			for _, v := range votes[from:to] {
				covered[v.anchor] = true
			}
		}
		votes = slices.DeleteFunc(slices.Delete(votes, from, to), func(v vote) bool { return covered[v.anchor] })
	}
	var rare, coveredRare, coveredAll float64
	for i, isCovered := range covered {
		isRare := x.anchors[x.anchors[first+int32(i)].first].files < commonFrom
		rare, coveredAll, coveredRare = rare+one(isRare), coveredAll+one(isCovered), coveredRare+one(isCovered && isRare)
	}
	lead.Covered, lead.CoveredRare = coveredAll/max(1, float64(len(covered))), coveredRare/max(1, rare)
	return lead
}

func one(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// votes returns two for each anchor, sorted by place: the original, and the last copy that is within reach, which is the likeliest
// to be much alike.
func (x *Index) votes(s Stretch, first, end int32, reach Reach) (votes []vote) {
	for i := first; i < end; i++ {
		a := &x.anchors[i]
		a.usable = x.lastUsable(a, reach.MaxChain)
		// An anchor that few files have says more about which of them this is a copy of.
		weight := 1 / float64(x.anchors[a.first].files)
		for _, seen := range slices.Compact([]int32{a.first, a.usable}) {
			other := &x.anchors[seen]
			if int(other.file) != s.File || other.offset <= s.Start-reach.Apart {
				votes = append(votes, vote{other.file, other.offset - (a.offset - s.Start), i - first, weight})
			}
		}
	}
	slices.SortFunc(votes, func(a, b vote) int {
		return cmp.Or(cmp.Compare(a.file, b.file), cmp.Compare(a.start, b.start), cmp.Compare(a.anchor, b.anchor))
	})
	return votes
}

// lastUsable passes over the anchor before if its chain is full. Otherwise most of a long series of versions would have only
// the first to copy from, which they are ever less like.
func (x *Index) lastUsable(a *anchor, maxChain int) int32 {
	previous := &x.anchors[a.previous]
	if x.Chain(Stretch{int(previous.file), previous.offset - 1, previous.offset}) > maxChain {
		return previous.usable
	}
	return a.previous
}

// heaviest returns the run of votes, within slack of each other, that weighs most.
func heaviest(votes []vote) (from, to int) {
	var best, sum float64
	low := 0
	for high, v := range votes {
		for sum += v.weight; votes[low].file != v.file || v.start-votes[low].start > slack; low++ {
			sum -= votes[low].weight
		}
		if sum > best || to == 0 {
			best, from, to = sum, low, high+1
		}
	}
	return from, to
}

func (x *Index) window(s Stretch, votes []vote, apart int64) Stretch {
	file := int(votes[0].file)
	end := x.files[file].size
	if file == s.File {
		end = s.Start - apart
	}
	return Stretch{file, max(0, votes[0].start-slack), min(end, votes[len(votes)-1].start+s.Size()+slack)}
}
