package deflate

// effort is a row of the table in "Matches".
type effort struct {
	good   uint16 // after a match this long, a quarter of the tries are made to beat it
	lazy   uint16 // a match this long is taken at once; at the greedy levels, a longer one's positions are not inserted
	enough uint16 // a match this long ends the search
	tries  uint16
}

var efforts = [9]effort{
	{4, 4, 8, 4}, {4, 5, 16, 8}, {4, 6, 32, 32},
	{4, 4, 16, 16}, {8, 16, 32, 32}, {8, 16, 128, 128}, {8, 32, 128, 256}, {32, 128, 258, 1024}, {32, 258, 258, 4096},
}

const (
	lastGreedyLevel = 3
	noMatch         = minMatch - 1
	// tooFar is the distance past which three literals are taken to cost less than a match of three.
	tooFar = 4096
	// maxFiltered is the longest match that Settings.Filtered drops.
	maxFiltered = 5
)

// parseGreedily takes each match that it finds. See "Levels 1 to 3".
func (e *Encoder) parseGreedily() {
	maxInserted := int(efforts[e.Level-1].lazy)
	for e.at < e.length && !e.differs {
		length, distance := noMatch, 0
		e.insert(e.at, e.at+1)
		if candidate := e.firstCandidate(); candidate != 0 {
			length, distance = e.longestMatch(candidate, noMatch)
		}
		var full bool
		switch end := e.at + length; {
		case length < minMatch:
			full = e.addLiteral(e.data[e.at])
			e.at++
		case length <= maxInserted:
			full = e.addMatch(length, distance)
			e.insert(e.at+1, end)
			e.at = end
		default:
			full = e.addMatch(length, distance)
			e.at = end
		}
		if full {
			e.endBlock(false)
		}
	}
}

// parseLazily holds each match back for one position, in case a longer one starts there. See "Levels 4 to 9".
func (e *Encoder) parseLazily() {
	lazy := int(efforts[e.Level-1].lazy)
	// What is held back starts one position before: a match, or else a literal.
	holding, heldLength, heldDistance := false, noMatch, 0
	for e.at < e.length && !e.differs {
		length, distance := noMatch, 0
		if e.at+maxMatch > e.inserted {
			e.insertAhead()
		}
		if candidate := e.firstCandidate(); candidate != 0 && heldLength < lazy {
			length, distance = e.quickMatch(candidate, heldLength)
			if e.Filtered && length <= maxFiltered || length == minMatch && distance > tooFar {
				length = noMatch
			}
		}
		if heldLength >= minMatch && length <= heldLength {
			full := e.addMatch(heldLength, heldDistance)
			e.at += heldLength - 1
			if full {
				e.endBlock(false)
			}
			holding, heldLength = false, noMatch
			continue
		}
		if holding && e.addLiteral(e.data[e.at-1]) {
			e.endBlock(false)
		}
		holding, heldLength, heldDistance = true, length, distance
		e.at++
	}
	if holding {
		e.addLiteral(e.data[e.at-1])
	}
}
