package phraseenc

import (
	"slices"

	"github.com/sheaf/sheaf/internal/decode/phrase"
)

// tally counts the values of each row. A row that has had none is nil.
type tally []*[256]uint32

func (t tally) add(row int, v uint32) {
	if t[row] == nil {
		t[row] = new([256]uint32)
	}
	t[row][v]++
}

func (t tally) merge(row int, counts *[256]uint32) {
	if counts == nil {
		return
	}
	if t[row] == nil {
		t[row] = new([256]uint32)
	}
	for v, n := range counts {
		t[row][v] += n
	}
}

func sum(counts []uint32) (total int) {
	for _, n := range counts {
		total += int(n)
	}
	return total
}

// foldFamilies moves into its parent each row whose own table would cost more than it saves.
func (t tally) foldFamilies(families []phrase.Family) {
	for _, f := range slices.Backward(families) {
		for i := 0; i < int(f.Count); i += 1 << f.Shift {
			parent, first := int(f.Parent)+i>>f.Shift, int(f.First)+i
			rows := t[first : first+min(1<<f.Shift, int(f.Count)-i)]
			all := tally{nil}
			all.merge(0, t[parent])
			for _, counts := range rows {
				all.merge(0, counts)
			}
			for j, counts := range rows {
				if counts != nil && !worthOwnTable(counts, all[0]) {
					t.merge(parent, counts)
					rows[j] = nil
				}
			}
		}
	}
}

func worthOwnTable(own, all *[256]uint32) bool {
	// A value takes about five bits to store. The rest of its cost stands for the time to read it, which every page waits for.
	const tableCost, valueCost = 12 * bit, 9 * bit
	saving, scale := -tableCost, log2(sum(all[:]))-log2(sum(own[:]))
	for v, n := range own {
		if n > 0 {
			saving += int(n)*int(scale+log2(n)-log2(all[v])) - valueCost
		}
	}
	return saving > 0
}

// tables is a set of probability tables, as the decoder will have them.
type tables struct {
	levels  [][]uint8 // for each row, the level of each value up to the last that occurs
	rows    []*table
	columns int // that the decoder needs for them all
}

// newTables makes the tables for a tally, which it uses up.
func newTables(t tally, families []phrase.Family) *tables {
	t.foldFamilies(families)
	made := &tables{levels: make([][]uint8, len(t)), rows: make([]*table, len(t))}
	for row, counts := range t {
		if counts != nil {
			made.set(row, counts)
		}
	}
	for _, f := range families {
		for i := range f.Count {
			if made.rows[f.First+i] == nil {
				made.rows[f.First+i] = made.rows[f.Parent+i>>f.Shift]
			}
		}
	}
	return made
}

// levelsOf returns for each value the index in phrase.Weights that its count comes nearest to.
func levelsOf(counts *[256]uint32) []uint8 {
	weights := phrase.Weights[:]
	divisor := slices.Max(counts[:])/uint32(weights[len(weights)-1]) + 1
	var levels []uint8
	for v, n := range counts {
		if n == 0 {
			continue
		}
		n /= divisor
		level := 1
		// Take the nearest weight on a logarithmic scale.
		for level+1 < len(weights) && n*n > uint32(weights[level])*uint32(weights[level+1]) {
			level++
		}
		levels = append(append(levels, make([]uint8, v-len(levels))...), uint8(level))
	}
	return levels
}

// table finds the slots of a value. One that is seldom used is searched, since an index takes longer to make.
type table struct {
	decoding phrase.Table
	index    *index
}

// minSearchForIndex is about the uses of a table, times its columns, from which an index pays.
const minSearchForIndex = 2048

type index struct {
	firsts [257]uint16               // for each value, where its slots start; then the end
	slots  [phrase.TableSlots]uint16 // by value and rank
}

func newIndex(decoding phrase.Table) *index {
	x := new(index)
	for run := range decoding.Runs {
		x.firsts[int(run.Value)+1] = run.Slots
	}
	for v := range 256 {
		x.firsts[v+1] += x.firsts[v]
	}
	for run := range decoding.Runs {
		slots := x.slots[x.firsts[run.Value]+run.Rank:][:run.Length]
		for i := range slots {
			slots[i] = run.Slot + uint16(i)
		}
	}
	return x
}

// count returns how many slots a value has.
func (t *table) count(value uint8) uint64 {
	if x := t.index; x != nil {
		return uint64(x.firsts[int(value)+1] - x.firsts[value])
	}
	return uint64(t.find(value, 0).Slots)
}

// slot returns the slot of a value that has a rank.
func (t *table) slot(value uint8, rank uint16) uint64 {
	if x := t.index; x != nil {
		return uint64(x.slots[x.firsts[value]+rank])
	}
	run := t.find(value, rank)
	return uint64(run.Slot + rank - run.Rank)
}

func (t *table) find(value uint8, rank uint16) (run phrase.Run) {
	for run = range t.decoding.Runs {
		if run.Value == value && rank-run.Rank < run.Length {
			break
		}
	}
	return run
}

// set makes the table of a row from its counts.
func (t *tables) set(row int, counts *[256]uint32) {
	t.levels[row] = levelsOf(counts)
	values := make([]uint32, 0, 256)
	for v, level := range t.levels[row] {
		if level > 0 {
			values = append(values, uint32(phrase.Weights[level])<<8|uint32(v))
		}
	}
	decoding := make(phrase.Table, phrase.Columns(len(values)))
	decoding.Build(values)
	t.rows[row] = &table{decoding: decoding}
	if sum(counts[:])*len(decoding) >= minSearchForIndex {
		t.rows[row].index = newIndex(decoding)
	}
	t.columns += len(decoding)
}

// newSection returns a writer that has written the tables as "Sets of tables" says, and goes on to write by them.
func (t *tables) newSection() *writer {
	codes := len(t.levels)
	for _, levels := range t.levels {
		codes += len(levels)
	}
	w := &writer{tables: t, pending: make([]coded, 0, 2*codes)}
	w.uniform(uint32(t.columns), uint32(len(t.rows))<<8+1)
	var model phrase.CodeModel
	var codeTables [phrase.CodeContexts]*table
	write := func(value, code int) {
		context := model.Context(uint8(value))
		adaptive := &model.Tables[context]
		if adaptive.IsStale() {
			adaptive.Rebuild()
			codeTables[context] = &table{decoding: slices.Clone(adaptive.Table())}
		}
		w.push(coded{table: codeTables[context], value: uint32(code)})
		model.Update(adaptive, uint8(value), uint8(code))
	}
	for _, levels := range t.levels {
		for v := 0; v < 256; v++ {
			if v == len(levels) {
				write(v, phrase.CodeEnd)
				break
			}
			runIsAbsent := v+phrase.SkipRun < len(levels) && slices.Max(levels[v:v+phrase.SkipRun]) == 0
			if runIsAbsent {
				write(v, phrase.CodeSkip)
				v += phrase.SkipRun - 1
			} else {
				write(v, phrase.CodeLevel+int(levels[v]))
			}
		}
	}
	return w
}
