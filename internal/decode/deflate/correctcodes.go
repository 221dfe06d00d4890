package deflate

// makeCodes tells the codes of a dynamic block against those that zlib would build for its tokens. See "Codes".
func (c *Corrector) makeCodes() {
	const literals, distances, lengths = 0, 1, 2
	e, given := &c.encoder, &c.given
	e.literals.build(literalSymbols, maxCodeLength)
	e.distances.build(distanceSymbols, maxCodeLength)
	e.literals.used = c.within(257, 288, c.against(&c.used[literals], e.literals.used, given.literals.used))
	c.makeWidths(literals, &e.literals, &given.literals, maxCodeLength)
	e.distances.used = c.within(1, 32, c.against(&c.used[distances], e.distances.used, given.distances.used))
	c.makeWidths(distances, &e.distances, &given.distances, maxCodeLength)

	var both [maxSymbols + 32]uint8
	c.makeRuns(append(append(both[:0], e.literals.widths[:e.literals.used]...), e.distances.widths[:e.distances.used]...))
	e.lengths.build(widthSymbols, maxWidthsLength)
	e.lengths.used = widthSymbols
	c.makeWidths(lengths, &e.lengths, &given.lengths, maxWidthsLength)
	c.ordered = c.within(4, widthSymbols, c.against(&c.used[lengths], e.orderedWidths(), given.ordered))
}

// within notes a value that is out of its range, and returns one that is safe to go on with.
func (c *Corrector) within(least, most, value int) int {
	if value < least || value > most {
		c.bad = true
		return least
	}
	return value
}

func (c *Corrector) makeWidths(which int, made, given *code, maxWidth int) {
	for symbol := range made.used {
		count := made.counts[symbol]
		p := &c.width[which][one(count > 0)+one(count > 2)]
		made.widths[symbol] = uint8(c.within(0, maxWidth, c.against(p, int(made.widths[symbol]), int(given.widths[symbol]))))
	}
	clear(made.widths[made.used:])
	made.assign()
}

// makeRuns tells how the widths are cut into runs, wherever there is a choice.
func (c *Corrector) makeRuns(widths []uint8) {
	e := &c.encoder
	e.runs = e.runs[:0]
	clear(e.lengths.counts[:])
	for at := 0; at < len(widths) && !c.bad; {
		var given run
		if len(e.runs) < len(c.given.runs) {
			given = c.given.runs[len(e.runs)]
		}
		width, equal := widths[at], 1
		for at+equal < len(widths) && widths[at+equal] == width {
			equal++
		}
		repeats, kind := at > 0 && widths[at-1] == width, 0
		if equal >= 3 && (repeats || width == 0) {
			p := &c.runSymbol[one(width == 0)][one(repeats)][one(equal >= 11)]
			kind = c.within(0, 3, c.number(p, max(0, int(given.symbol)-repeatLast+1)))
		}
		if kind == 0 {
			e.addRun(width, 0, 0)
			at++
			continue
		}
		symbol := repeatLast + kind - 1
		least, extraBits := runShape(symbol)
		most := min(equal-least, 1<<extraBits-1)
		extra := c.within(0, most, most-c.number(&c.runShorter[kind-1], most-int(given.extra)))
		e.addRun(uint8(symbol), extra, uint8(extraBits))
		at += least + extra
	}
}
