package phrase

import "math/bits"

// step is one symbol of a page: its number<<8 | its class.
type step uint32

func (s step) id() uint32   { return uint32(s >> 8) }
func (s step) class() uint8 { return uint8(s) }

// Within a page each table look-up waits for the one before, which leaves much of a processor idle. So up to maxLanes
// pages are read side by side: each stage of a step is done for all of them in turn, and their waits overlap.
const maxLanes = 4

// ringSize has slack beyond Window, which keeps the rings out of each other's cache sets.
const ringSize = Window + 16

// lane reads the symbols of one page, as "Pages" says.
type lane struct {
	page    *page
	stream  reader
	steps   []step
	at      int    // how many of the steps are read
	recent  uint32 // a bit for each step so far, the last lowest, which is set for a recall
	context uint8

	// Of the step in hand.
	class uint8
	slot  uint8 // zero if it names a symbol, and else one more than the slot of how far back it recalls

	// seen counts the page's symbols of each class. From 2*Window it goes back to Window, so it can index a table.
	seen  [MaxClasses]uint16
	rings [MaxClasses][ringSize]uint32 // where the last Window of them are in steps
}

func (l *lane) start(p *page) {
	l.page = p
	l.stream = p.stream
	l.steps = p.steps
	l.at, l.recent, l.context = 0, 0, 0
	clear(l.seen[:])
}

func (l *lane) hasEnded() bool { return l.at == len(l.steps) }

// remember enters a position of the page in the ring of its symbol's class.
func (l *lane) remember(class uint8, at int) {
	seen := l.seen[class]
	l.rings[class][seen%Window] = uint32(at)
	l.seen[class] = (seen+1)%(2*Window) | seen&Window
}

// fail ends the page.
func (l *lane) fail(p problem) {
	l.page.problem = p
	l.at = len(l.steps)
}

// readSteps reads the symbols of pages whose streams are past their counts.
func (d *Decoder) readSteps(pages []page) {
	busy := 0 // the lanes that have a page come first
	for len(pages) > 0 || busy > 0 {
		for ; busy < maxLanes && len(pages) > 0; busy++ {
			if d.lanes[busy] == nil {
				d.lanes[busy] = new(lane)
			}
			d.lanes[busy].start(&pages[0])
			pages = pages[1:]
		}
		d.readUntilOneEnds(d.lanes[:busy])
		for i := busy - 1; i >= 0; i-- {
			if l := d.lanes[i]; l.hasEnded() {
				l.page.stream = l.stream
				busy--
				d.lanes[i], d.lanes[busy] = d.lanes[busy], l
			}
		}
	}
}

func (d *Decoder) readUntilOneEnds(lanes []*lane) {
	for {
		names, recalls := d.readKinds(lanes)
		d.readNames(d.naming[:names])
		d.readRecalls(d.recalling[:recalls])
		if names+recalls < uint(len(lanes)) {
			return
		}
	}
}

// readKinds reads the class of each lane's next step, and whether that names or recalls: steps 1 and 2.
// It sorts the lanes that have not ended into d.naming and d.recalling, and returns the length of each.
func (d *Decoder) readKinds(lanes []*lane) (names, recalls uint) {
	m := &d.model
	for _, l := range lanes {
		if l.hasEnded() {
			continue
		}
		state, class := m.rows[RowClass+int(l.context)].Decode(l.stream.state)
		l.class = class
		state, slot := m.rows[m.recallRow(class, l.seen[class], l.recent)].Decode(l.stream.fill(state))
		l.slot = slot
		l.stream.state = l.stream.fill(state)
		// The lane is written to both lists and counted on one, because a branch here could not be predicted.
		isName := isBelow(uint(slot), 1)
		d.naming[names%maxLanes], d.recalling[recalls%maxLanes] = l, l
		names += isName
		recalls += isName ^ 1
	}
	return names, recalls
}

// isBelow returns 1 if a < b and else 0, without a branch. Both have fewer bits than a uint.
func isBelow(a, b uint) uint { return (a - b) >> (bits.UintSize - 1) }

// readNames reads which symbol of its class each lane's step is: step 3.
func (d *Decoder) readNames(lanes []*lane) {
	m := &d.model
	for _, l := range lanes {
		state, bucket := m.rows[RowBucket+int(l.class)].Decode(l.stream.state)
		state = l.stream.fill(state)
		b := uint(l.class)*Buckets + uint(bucket%Buckets)
		first := m.places[b]
		count := m.places[b+1] - first
		if count == 0 {
			l.fail(missing)
			continue
		}
		state, index := choose(state, count)
		l.stream.state = l.stream.fill(state)
		id := first + index
		if pruned := len(d.atPlace) != 0; pruned {
			id = d.atPlace[id] - 1
		}
		if uint(id) >= uint(len(d.contexts)) {
			l.fail(missing)
			continue
		}
		context := d.contexts[id]
		l.context = context - 1
		l.recent <<= 1
		l.steps[l.at] = step(id<<8 | uint32(l.class))
		l.remember(l.class, l.at)
		l.at++
		if context == unknownContext {
			d.findLastContext(l)
		}
	}
}

// findLastContext is the rare end of readNames. It is kept apart, so that the loop there keeps its registers.
//
//go:noinline
func (d *Decoder) findLastContext(l *lane) {
	id := l.steps[l.at-1].id()
	if !d.findContext(id, 0) {
		l.fail(malformed)
	}
	l.context = d.contexts[id] - 1
}

// readRecalls repeats a run of each lane's own symbols: step 4.
func (d *Decoder) readRecalls(lanes []*lane) {
	m := &d.model
	for _, l := range lanes {
		state, back := widen(l.stream.state, uint32(l.slot-1))
		state, slot := m.rows[LengthRow(m.recallRates[l.class], l.recent)].Decode(l.stream.fill(state))
		state, more := widen(l.stream.fill(state), min(uint32(slot), Slots-1))
		l.stream.state = l.stream.fill(state)
		seen := uint32(l.seen[l.class])
		if l.slot > Slots || back >= seen || back >= Window {
			l.fail(badRecall)
			continue
		}
		steps, at := l.steps, l.at
		l.at += 1 + int(more)
		if l.at > len(steps) {
			l.fail(wrongSize)
			continue
		}
		// One symbol at a time, because the run may reach into its own output.
		var s step
		for from := l.rings[l.class][(seen-1-back)%Window]; at < l.at; from++ {
			s = steps[from]
			steps[at] = s
			l.remember(s.class(), at)
			at++
		}
		l.context = d.contexts[s.id()] - 1
		l.recent = l.recent<<1 | 1
	}
}
