package lzmaenc

import (
	"slices"

	"github.com/sheaf/sheaf/internal/decode/lzma"
	"github.com/sheaf/sheaf/internal/encode/matchtree"
)

const (
	// maxSpan bounds how far one parse looks ahead, since prices go stale.
	maxSpan     = 2048
	latticeSize = 4096 // room for a whole step past maxSpan
	unreached   = 1 << 30
)

// step is a way to reach a node: a packet, and then, if resumed is not zero, a literal and that many more
// bytes at the last distance. The packet may then be empty. A node keeps one history only, so a copy that
// is worth its price only for what follows its one wrong byte would be lost if it were not a single step.
type step struct {
	packet
	resumed uint32
}

// lattice has a node for each position from the writer's on, with the cheapest way there that is known.
type lattice struct {
	price     [latticeSize]uint32
	steps     [latticeSize]step
	histories [latticeSize]history
	last      int // the farthest node reached
	path      []packet
}

// extend makes the nodes up to last ready for offers.
func (l *lattice) extend(last int) {
	for ; l.last < last; l.last++ {
		l.price[uint(l.last+1)%latticeSize] = unreached
	}
}

func (l *lattice) offer(node int, price uint32, s step) {
	if i := uint(node) % latticeSize; price < l.price[i] {
		l.price[i], l.steps[i] = price, s
	}
}

// settle works out the history of a node that can get no better offer.
func (l *lattice) settle(node int) {
	s, h := l.steps[node], &l.histories[node]
	*h = l.histories[node-int(s.length+s.resumed+bitOf(s.resumed > 0))]
	if s.length > 0 {
		h.advance(s.packet)
	}
	if s.resumed > 0 {
		h.state = lzma.AfterCopy(lzma.AfterLiteral(h.state), lzma.StateRep)
	}
}

// pathTo returns the packets that lead to a settled node.
func (l *lattice) pathTo(node int) []packet {
	l.path = l.path[:0]
	for node > 0 {
		s := l.steps[node]
		if s.resumed > 0 {
			l.path = append(l.path, packet{s.resumed, l.histories[node].recent[0]}, literal)
			node -= int(s.resumed) + 1
		}
		if s.length > 0 {
			l.path = append(l.path, s.packet)
			node -= int(s.length)
		}
	}
	slices.Reverse(l.path)
	return l.path
}

// parse returns the next packets to write. It stops where all ways meet, or at a long copy.
func (e *Encoder) parse() []packet {
	l, start := &e.lattice, e.writer.pos
	l.price[0], l.histories[0], l.last = 0, e.writer.history, 0
	for node := 0; ; {
		pos := start + node
		if long, ok := e.offerSteps(node, pos); ok {
			long.length = uint32(matchtree.CommonLength(e.data, pos-int(long.distance)-1, pos, 0, min(len(e.data)-pos, lzma.MaxLength)))
			e.finder.Skip(pos+1, pos+int(long.length))
			l.path = append(l.pathTo(node), long)
			return l.path
		}
		node++
		l.settle(node)
		if node == l.last || node == maxSpan {
			return l.pathTo(node)
		}
	}
}

// offerSteps offers every step from a settled node, unless it finds a copy so long that it should just be taken.
func (e *Encoder) offerSteps(node, pos int) (long packet, ok bool) {
	l, data, m := &e.lattice, e.data, &e.writer.model
	h, base, position := &l.histories[node], l.price[node], uint32(pos)&e.writer.positionMask
	matches := e.finder.Insert(pos, lzma.MinLength-1)
	e.offerByte(node, pos)
	limit := min(len(data)-pos, e.finder.GoodLength)
	if pos == 0 || limit < lzma.MinLength {
		return long, false
	}

	shortest := uint32(lzma.MinLength)
	for which, distance := range h.recent {
		from := pos - int(distance) - 1
		if data[from] != data[pos] || data[from+1] != data[pos+1] {
			continue
		}
		whole := packet{uint32(matchtree.CommonLength(data, from, pos, lzma.MinLength, limit)), distance}
		if int(whole.length) == e.finder.GoodLength {
			return whole, true
		}
		price, lengths := base+repeatPrice(m, which, h.state, position), &e.prices.repeatLength[position]
		l.extend(node + int(whole.length))
		for length := uint32(lzma.MinLength); length <= whole.length; length++ {
			l.offer(node+int(length), price+lengths[length], step{packet: packet{length, distance}})
		}
		e.offerResumed(node, pos, whole, price+lengths[whole.length], lzma.AfterCopy(h.state, lzma.StateRep))
		if which == 0 {
			shortest = whole.length + 1
		}
	}

	if len(matches) == 0 {
		return long, false
	}
	long = copyOf(matches[len(matches)-1])
	if int(long.length) == e.finder.GoodLength {
		return long, true
	}
	l.extend(node + int(long.length))
	base += bitPrice(m, lzma.IsMatch+h.state<<lzma.MaxPosBits+position, 1) + bitPrice(m, lzma.IsRep+h.state, 0)
	lengths := &e.prices.matchLength[position]
	for _, match := range matches {
		whole := copyOf(match)
		if whole.length < shortest {
			continue
		}
		byClass, rest := e.prices.distance(whole.distance)
		var price uint32
		for ; shortest <= whole.length; shortest++ {
			price = base + rest + lengths[shortest] + byClass[lengthClass(shortest)]
			l.offer(node+int(shortest), price, step{packet: packet{shortest, whole.distance}})
		}
		e.offerResumed(node, pos, whole, price, lzma.AfterCopy(h.state, lzma.StateMatch))
	}
	return long, false
}

func copyOf(m matchtree.Match) packet { return packet{m.Length, m.Distance} }

// offerByte offers the steps that start with one byte: a literal, or a copy of it from the last distance.
func (e *Encoder) offerByte(node, pos int) {
	l, m := &e.lattice, &e.writer.model
	h, base := &l.histories[node], l.price[node]
	l.extend(node + 1)
	if base < l.price[node+1] {
		l.offer(node+1, base+e.writer.literalPrice(pos, h.state, h.recent[0]), step{packet: literal})
	}
	switch {
	case pos == 0:
	case e.data[pos] == e.data[pos-int(h.recent[0])-1]:
		context := h.state<<lzma.MaxPosBits + uint32(pos)&e.writer.positionMask
		price := base + bitPrice(m, lzma.IsMatch+context, 1) + bitPrice(m, lzma.IsRep+h.state, 1) +
			bitPrice(m, lzma.IsRep0+h.state, 0) + bitPrice(m, lzma.IsLongRep0+context, 0)
		l.offer(node+1, price, step{packet: packet{1, h.recent[0]}})
	case l.steps[node+1].packet != literal:
		e.offerResumed(node, pos, packet{0, h.recent[0]}, base, h.state)
	}
}

// offerResumed offers first, a literal, and as much more as matches at first's distance.
// The price and the state are those after first.
func (e *Encoder) offerResumed(node, pos int, first packet, price, state uint32) {
	data, resume := e.data, pos+int(first.length)+1
	from := resume - int(first.distance) - 1
	if resume+lzma.MinLength > len(data) || data[from] != data[resume] || data[from+1] != data[resume+1] {
		return
	}
	length := matchtree.CommonLength(data, from, resume, lzma.MinLength, min(len(data)-resume, e.finder.GoodLength))
	end, position := node+resume-pos+length, uint32(resume)&e.writer.positionMask
	e.lattice.extend(end)
	price += repeatPrice(&e.writer.model, 0, lzma.AfterLiteral(state), position) + e.prices.repeatLength[position][length]
	if price < e.lattice.price[end] {
		e.lattice.offer(end, price+e.writer.literalPrice(resume-1, state, first.distance), step{first, uint32(length)})
	}
}
