package phraseenc

import (
	"cmp"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/phrase"
)

// seed gives the commonest members a cluster each, from first on, and leaves the rest with their usual ones.
func (s *side) seed(first int) {
	order := make([]int, len(s.members))
	for i := range order {
		order[i] = i
	}
	size := func(i int) int32 { return s.members[i].end - s.members[i].start }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(size(b), size(a)) })
	seeded := make([]bool, len(order))
	for rank, i := range order[:min(len(order), s.count-first-1)] {
		s.clusters[i] = uint8(first + 1 + rank)
		seeded[i] = true
	}
	for i := range s.members {
		if !seeded[i] {
			s.clusters[i] = uint8(first)
		}
	}
}

// costs returns, at [partner*s.count+own], the cost of the other side's cluster beside this side's.
func (s *side) costs(other *side) []int32 {
	counts := make([]int32, other.count*s.count)
	totals, partnerTotals := make([]int64, s.count), make([]int64, other.count)
	for i, m := range s.members {
		own := int(s.clusters[i])
		totals[own] += int64(m.end - m.start)
		for _, partner := range s.partners[m.start:m.end] {
			counts[int(other.clusters[partner])*s.count+own]++
		}
	}
	for i, m := range other.members {
		partnerTotals[other.clusters[i]] += int64(m.end - m.start)
	}
	// Each cluster is smoothed by a few occurrences that are spread like all the others.
	all, prior := int64(len(s.partners)+other.count), int64(other.count/4+1)
	for i, n := range counts {
		counts[i] = log2((totals[i%s.count]+prior)*all) - log2(int64(n)*all+prior*(partnerTotals[i/s.count]+1))
	}
	return counts
}

// improve moves each member to the cluster, from first on, that explains its partners best.
// A word or a phrase leaves its usual cluster only to save what it costs to say so.
func (s *side) improve(other *side, first int, phrasePenalty int64) {
	costs := s.costs(other)
	old := slices.Clone(s.clusters)
	const membersPerJob = 128
	inParallel((len(s.members)+membersPerJob-1)/membersPerJob, func() func(int) {
		scores := make([]int64, s.count)
		return func(job int) {
			for i := job * membersPerJob; i < min((job+1)*membersPerJob, len(s.members)); i++ {
				m := s.members[i]
				var counts [phrase.MaxClasses]int32
				for _, partner := range s.partners[m.start:m.end] {
					counts[other.clusters[partner]]++
				}
				clear(scores)
				for partner, n := range counts[:other.count] {
					if n != 0 {
						for own, cost := range costs[partner*s.count:][:len(scores)] {
							scores[own] += int64(n) * int64(cost)
						}
					}
				}
				penalty := int64(wordPenalty)
				if isPhrase := m.usual >= wordGroups; isPhrase {
					penalty = phrasePenalty
				}
				scores[old[m.usual]] -= penalty + 1
				s.clusters[i] = uint8(first + slices.Index(scores[first:], slices.Min(scores[first:])))
			}
		}
	})
}
