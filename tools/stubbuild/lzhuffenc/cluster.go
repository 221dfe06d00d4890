package lzhuffenc

import "github.com/sheaf/sheaf/internal/decode/lzhuff"

func (h *histogram) plus(other *histogram) *histogram {
	sum := *h
	for symbol, n := range other {
		sum[symbol] += n
	}
	return &sum
}

// cluster joins the two groups of contexts that lose the least by sharing a table, until few enough are left.
func cluster(contexts *[256]histogram) (tableOf [256]int, tables [lzhuff.TokenTables]histogram) {
	var all histogram
	for i := range contexts {
		all = *all.plus(&contexts[i])
	}
	logs := make([]int, all.total()+1)
	for n := 1; n < len(logs); n++ {
		logs[n] = n * log2(n)
	}
	// entropy is that of two histograms together.
	entropy := func(a, b *histogram) (size int) {
		total := 0
		for symbol, n := range a {
			size, total = size-logs[n+b[symbol]], total+n+b[symbol]
		}
		return size + logs[total]
	}
	type group struct {
		histogram
		members []int
		size    int
		loss    [256]int // of joining each earlier group
	}
	var groups [256]*group // nil once joined to another
	measure := func(i int) {
		g := groups[i]
		g.size = entropy(&g.histogram, new(histogram))
		for j, other := range groups {
			if other != nil && j != i {
				groups[max(i, j)].loss[min(i, j)] = entropy(&g.histogram, &other.histogram) - g.size - other.size
			}
		}
	}
	for i := range groups {
		groups[i] = &group{histogram: contexts[i], members: []int{i}}
		measure(i)
	}
	for range len(groups) - len(tables) {
		late, early := -1, -1
		for i, g := range groups {
			for j := 0; g != nil && j < i; j++ {
				if groups[j] != nil && (late < 0 || g.loss[j] < groups[late].loss[early]) {
					late, early = i, j
				}
			}
		}
		g := groups[early]
		g.histogram, g.members = *g.plus(&groups[late].histogram), append(g.members, groups[late].members...)
		groups[late] = nil
		measure(early)
	}
	table := 0
	for _, g := range groups {
		if g != nil {
			for _, context := range g.members {
				tableOf[context] = table
			}
			tables[table] = g.histogram
			table++
		}
	}
	return tableOf, tables
}
