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
	columns [CodeContexts][16]uint64
	counts  [CodeContexts][Codes]uint32
	seen    [CodeContexts]uint32
	due     [CodeContexts]uint32
	above   [256]uint8 // a running mean of each value's level, times four
	left    uint8      // the level of the last code
}

// Context returns the context of the code at a value, and whether that context's table has just changed.
func (m *CodeModel) Context(value uint8) (context int, changed bool) {
	context = CodeContexts - 1
	if value != 0 {
		context = coarse(m.above[value]>>1)*4 + coarse(m.left*2)>>1
	}
	changed = m.seen[context] == m.due[context]
	if changed {
		m.due[context] = m.due[context]*3/2 + 2
		var values [Codes]uint32
		for code, count := range &m.counts[context] {
			values[code] = (8*count+1)<<8 | uint32(code)
		}
		m.Table(context).Build(values[:])
	}
	return context, changed
}

// Table returns the present table of a context.
func (m *CodeModel) Table(context int) Table { return m.columns[context][:] }

// coarse is the function G, which puts levels into eight groups.
func coarse(n uint8) int {
	return int("\x00\x01\x02\x02\x03\x03\x04\x04\x04\x05\x05\x05\x05\x06\x06\x06\x06\x06\x06\x06\x07"[min(n, 20)])
}

// Update counts the code that came at a value.
func (m *CodeModel) Update(context int, value uint8, code int) {
	m.counts[context][code]++
	m.seen[context]++
	m.left = uint8(max(code-CodeLevel, 0))
	above := &m.above[value]
	*above = *above - (*above+3)>>2 + m.left
}

// tables is a set of probability tables, found by row.
type tables struct {
	rows []Table
	pool []uint64
}

// read reads a set of so many rows, and reports whether it is well formed.
func (t *tables) read(r *reader, rows int, families []Family) bool {
	t.rows = wire.Resize(t.rows, rows)
	t.pool = wire.Resize(t.pool, int(r.uniform(uint32(rows)<<8+1))+minColumns)
	var model CodeModel
	var buffer [256]uint32
	// A row that has no table always gives zero.
	absent, free := Table(t.pool[:minColumns]), t.pool[minColumns:]
	absent.Build(append(buffer[:0], 1<<8))
	for row := range t.rows {
		t.rows[row] = absent
		if values := readWeights(r, &model, &buffer); len(values) > 0 {
			columns := Columns(len(values))
			if columns > len(free) {
				return false
			}
			t.rows[row] = free[:columns]
			free = free[columns:]
			t.rows[row].Build(values)
		}
	}
	for _, f := range families {
		for i := range f.Count {
			row := &t.rows[f.First+i]
			if isAbsent := &(*row)[0] == &absent[0]; isAbsent {
				*row = t.rows[f.Parent+i>>f.Shift]
			}
		}
	}
	return true
}

// readWeights returns weight<<8|value for each value that occurs in a row.
func readWeights(r *reader, model *CodeModel, buffer *[256]uint32) []uint32 {
	count := 0
	for value := 0; value < 256; value++ {
		context, _ := model.Context(uint8(value))
		code := int(r.symbol(model.Table(context)))
		model.Update(context, uint8(value), code)
		if code == CodeEnd {
			break
		}
		if code == CodeSkip {
			value += SkipRun - 1
			continue
		}
		buffer[uint8(count)] = uint32(Weights[code-CodeLevel])<<8 | uint32(value)
		count += min(code-CodeLevel, 1) // level 0 does not occur, and is written over
	}
	return buffer[:count]
}
