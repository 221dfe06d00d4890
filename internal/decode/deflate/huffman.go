package deflate

import "math/bits"

// maxSymbols counts the two that only the fixed code has.
const maxSymbols = literalSymbols + 2

// code is a Huffman code.
type code struct {
	counts [maxSymbols]uint32
	widths [maxSymbols]uint8
	words  [maxSymbols]uint16 // with their first bit lowest, as they are written
	used   int                // one more than the last symbol that has a word
}

// tree is Huffman's algorithm at work. Many codes are as short as each other, and which of them comes out depends on how
// the heap breaks ties. See "Huffman codes".
type tree struct {
	// The nodes are numbered with the leaves first. A key holds a node's count, and in its low byte the node's height.
	keys    [2 * maxSymbols]uint32
	parents [2 * maxSymbols]uint16
	// heap starts at 1, so that the children of i are 2i and 2i + 1.
	heap [maxSymbols + 1]uint16
	size int
	// taken lists the nodes as they left the heap, the root last.
	taken [2 * maxSymbols]uint16
	count int
}

// build gives a word of at most maxWidth bits to each of the first symbols that has a count.
func (c *code) build(symbols, maxWidth int) {
	var t tree
	c.used = 0
	for symbol, count := range c.counts[:symbols] {
		if count != 0 {
			t.addLeaf(symbol, count)
			c.used = symbol + 1
		}
	}
	// Some decoders cannot take a code of one word.
	for t.size < 2 {
		filler := 0
		if c.used <= 2 {
			filler = c.used
			c.used++
		}
		t.addLeaf(filler, 1)
	}
	t.join(symbols)
	c.setWidths(&t, symbols, maxWidth)
	c.assign()
}

//go:noinline
func (t *tree) addLeaf(symbol int, count uint32) {
	t.size++
	t.heap[t.size], t.keys[symbol] = uint16(symbol), count<<8
}

// join pairs the two least nodes until one is left.
func (t *tree) join(node int) {
	for i := t.size / 2; i >= 1; i-- {
		t.sink(i)
	}
	for ; t.size >= 2; node++ {
		first := t.take()
		t.heap[1] = t.heap[t.size]
		t.size--
		t.sink(1)
		second := t.take()
		a, b := t.keys[first], t.keys[second]
		t.keys[node] = a&^0xff + b&^0xff + max(a&0xff, b&0xff) + 1
		t.parents[first], t.parents[second] = uint16(node), uint16(node)
		t.heap[1] = uint16(node)
		t.sink(1)
	}
	t.take()
}

func (t *tree) take() uint16 {
	t.taken[t.count] = t.heap[1]
	t.count++
	return t.heap[1]
}

func (t *tree) sink(i int) {
	node := t.heap[i]
	for child := 2 * i; child <= t.size; child = 2 * i {
		if child < t.size && t.keys[t.heap[child+1]] <= t.keys[t.heap[child]] {
			child++
		}
		if t.keys[node] <= t.keys[t.heap[child]] {
			break
		}
		t.heap[i], i = t.heap[child], child
	}
	t.heap[i] = node
}

// setWidths gives each leaf its depth. If any is too deep, shallower ones make room, and the widths are dealt out afresh.
func (c *code) setWidths(t *tree, symbols, maxWidth int) {
	var depths [2 * maxSymbols]uint8
	var leavesAt [maxCodeLength + 1]int
	tooDeep := 0
	clear(c.widths[:])
	for i := t.count - 2; i >= 0; i-- {
		node := t.taken[i]
		depth := depths[t.parents[node]] + 1
		if int(depth) > maxWidth {
			depth--
			tooDeep++
		}
		depths[node] = depth
		if int(node) < symbols {
			c.widths[node] = depth
			leavesAt[depth]++
		}
	}
	if tooDeep == 0 {
		return
	}
	for ; tooDeep > 0; tooDeep -= 2 {
		depth := maxWidth - 1
		for leavesAt[depth] == 0 {
			depth--
		}
		leavesAt[depth]--
		leavesAt[depth+1] += 2
		leavesAt[maxWidth]--
	}
	depth := maxWidth
	for _, node := range t.taken[:t.count] {
		if int(node) < symbols {
			for leavesAt[depth] == 0 {
				depth--
			}
			c.widths[node] = uint8(depth)
			leavesAt[depth]--
		}
	}
}

// assign gives out the words for the widths, as RFC 1951 does in section 3.2.2.
func (c *code) assign() {
	var next [maxCodeLength + 2]uint16
	for _, width := range c.widths {
		if width != 0 {
			next[width+1]++
		}
	}
	for width := 1; width <= maxCodeLength; width++ {
		next[width] = (next[width-1] + next[width]) << 1
	}
	for symbol, width := range c.widths {
		if width != 0 {
			c.words[symbol] = bits.Reverse16(next[width]) >> (16 - width)
			next[width]++
		}
	}
}
