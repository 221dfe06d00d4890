package phrase

// model is the "Page model". Its arrays are as large as the format allows, so a page's steps need few bounds checks.
type model struct {
	rows        [ModelRows]Table
	tables      tables
	body        []byte // as it is stored
	classes     int
	recallRates [MaxClasses]uint8
	// places has for each bucket where it starts in the pages' numbering, and then the end.
	// The buckets of the classes that do not exist are empty.
	places [MaxClasses*Buckets + 1]uint32

	// The terms of RecallRow, worked out once: by class, and by how many of the class a page has had.
	rowOfClass [MaxClasses]uint16
	rowOfSeen  [2 * Window]uint8
}

func (m *model) read(r *reader, body []byte) bool {
	m.body = body
	r.start(body)
	// Step 1.
	if !m.tables.read(r, m.rows[:], ModelFamilies) {
		return false
	}
	// Steps 2 and 3.
	m.classes = int(r.uniform(MaxClasses)) + 1
	for class := range m.classes {
		rate := uint8(r.symbol(m.rows[RowRecallRate]) % RecallRates)
		m.recallRates[class] = rate
		m.rowOfClass[class] = uint16(RecallRow(rate, 0, 0))
	}
	for seen := range m.rowOfSeen {
		m.rowOfSeen[seen] = uint8(RecallRow(0, uint32(seen), 0) - RowRecall)
	}
	// Step 4.
	end := uint32(0)
	for b := range MaxClasses * Buckets {
		if b < m.classes*Buckets {
			end += r.number(m.rows[RowSpan+b%Buckets])
		}
		if end > MaxSymbols {
			return false
		}
		m.places[b+1] = end
	}
	return true
}

// recallRow is RecallRow for a class. For one that does not exist it is some other row, and the step fails later.
func (m *model) recallRow(class uint8, seen uint16, recent uint32) uint {
	return uint(m.rowOfClass[class]) + uint(m.rowOfSeen[seen%(2*Window)]) + uint(recent&3)
}

// usedPlaces returns the places of the classes that exist.
func (m *model) usedPlaces() []uint32 { return m.places[:m.classes*Buckets+1] }
