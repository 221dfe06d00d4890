package phrase

import "github.com/sheaf/sheaf/internal/decode/wire"

// A table is written as a series of these codes, one for each value in turn: "Sets of tables".
const (
	CodeEnd   = iota // no more values occur
	CodeSkip         // the next SkipRun values do not occur
	CodeLevel        // CodeLevel+n: the next value has the weight Weights[n]
	Codes     = CodeLevel + len(Weights)
	SkipRun   = 8
)

// Weights are the counts that a table can state. Small counts are mostly noise, so their steps are coarse.
var Weights = [...]uint16{0, 1, 3, 8, 18, 36, 64, 110, 180, 290, 450, 690, 1040}

// CodeContexts is the number of tables that the codes are read by.
const CodeContexts = 33

// CodeModel learns the frequencies of the codes as a set of tables goes by.
type CodeModel struct {
	Tables [CodeContexts]CodeTable
	above  [256]uint8 // a running mean of each value's level, times four
	level  uint8      // of the last code
}

// CodeTable is the adaptive table of one context.
type CodeTable struct {
	columns   [16]uint64
	counts    [Codes]uint32
	seen, due uint32 // the codes that it has read, and at which count it is built again
}

// coarse is the function G, for up to the most that half of above can be.
const coarse = "\x00\x01\x02\x02\x03\x03\x04\x04\x04\x05\x05\x05\x05\x06\x06\x06\x06\x06\x06\x06" +
	"\x07\x07\x07\x07\x07\x07\x07\x07\x07\x07\x07\x07"

// Context returns which table the code at a value is read by.
func (m *CodeModel) Context(value uint8) uint8 {
	if value == 0 {
		return CodeContexts - 1
	}
	return 4*coarse[m.above[value]/2%32] + coarse[2*m.level%32]/2
}

// Update counts the code that a table gave at a value.
func (m *CodeModel) Update(t *CodeTable, value, code uint8) {
	t.counts[code]++
	t.seen++
	m.level = uint8(max(int(code)-CodeLevel, 0))
	above := m.above[value]
	m.above[value] = above - (above+3)/4 + m.level
}

// IsStale reports whether the table must be built before its next code.
func (t *CodeTable) IsStale() bool { return t.seen == t.due }

// Rebuild fits the table to the codes so far.
func (t *CodeTable) Rebuild() {
	t.due = t.due*3/2 + 2
	var values [Codes]uint32
	for code, count := range &t.counts {
		values[code] = (8*count+1)<<8 | uint32(code)
	}
	t.Table().Build(values[:])
}

// Table returns the table as it was last built.
func (t *CodeTable) Table() Table { return t.columns[:] }

// tables holds the columns of a set of probability tables.
type tables struct{ pool []uint64 }

// read reads a set into rows, and reports whether it is well formed.
func (t *tables) read(r *reader, rows []Table, families []Family) bool {
	t.pool = wire.Resize(t.pool, int(r.uniform(uint32(len(rows))<<8+1))+minColumns)
	var model CodeModel
	var buffer [256]uint32
	// A row that has no table always gives zero.
	absent, free := Table(t.pool[:minColumns]), t.pool[minColumns:]
	absent.Build(append(buffer[:0], 1<<8))
	for row := range rows {
		rows[row] = absent
		if values := readWeights(r, &model, &buffer); len(values) > 0 {
			columns := Columns(len(values))
			if columns > len(free) {
				return false
			}
			rows[row] = free[:columns]
			free = free[columns:]
			rows[row].Build(values)
		}
	}
	for _, f := range families {
		for i := range f.Count {
			row := &rows[f.First+i]
			if isAbsent := &(*row)[0] == &absent[0]; isAbsent {
				*row = rows[f.Parent+i>>f.Shift]
			}
		}
	}
	return true
}

// readWeights returns weight<<8|value for each value that occurs in a row.
func readWeights(r *reader, model *CodeModel, buffer *[256]uint32) []uint32 {
	count := uint(0)
	for value := uint(0); value < 256; value++ {
		t := &model.Tables[model.Context(uint8(value))]
		if t.IsStale() {
			t.Rebuild()
		}
		state, code := t.Table().Decode(r.state)
		r.state = r.fill(state)
		model.Update(t, uint8(value), code)
		if code == CodeEnd {
			break
		}
		if code == CodeSkip {
			value += SkipRun - 1
		}
		// At level 0 the value does not occur, and the next one is written over it.
		buffer[uint8(count)] = uint32(Weights[model.level])<<8 | uint32(value)
		count += min(uint(model.level), 1)
	}
	return buffer[:count]
}
