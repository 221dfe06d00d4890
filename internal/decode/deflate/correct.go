package deflate

// The matches that corrections are told against are those of this search, over the whole of deflate's window.
const (
	guessLevel, guessMemLevel = 8, 9
	fullWindow                = 1 << 15
	// maxPlace is how far along a list a match's distance is looked for.
	maxPlace = 1024
)

// Corrector makes the stream of any encoder, from its content and from corrections: where the stream differs from what is
// guessed. docs/format-corrections.md is the specification, whose sections the comments name. Its zero value is ready for use.
type Corrector struct {
	encoder Encoder
	coder
	chances
	layout
	// given has the block that is being told. It stays empty while corrections are read.
	given Reader
	bad   bool

	// The guess for the position after the last token's start, which a literal leaves to be used again.
	nextAt, nextLength, nextDistance int
	// What came before: the kind of the last token, and the tokens of the last block.
	lastToken, lastCount int
}

// The kinds of token.
const (
	literalToken = iota
	guessedMatch
	otherMatch
	tokenKinds
)

// chances are all that is learned in one stream.
type chances struct {
	isLast                chance
	blockKind, storedSize numberChances
	tokenCount            differenceChances

	isMatch    [lengthClasses][nextClasses][tokenKinds]chance
	length     [lengthClasses][nextClasses]differenceChances
	isGuessed  [lengthClasses]chance
	place      [2][lengthClasses]numberChances
	used       [3]differenceChances
	width      [3][3]differenceChances
	runSymbol  [2][2][2]numberChances
	runShorter [3]numberChances
}

// Effort counts what the last stream took.
func (c *Corrector) Effort() Effort { return c.encoder.Effort }

// Corrections returns those that make a stream of its content, and whether there are any: a stream may have a very long block,
// or set bits that mean nothing.
func (c *Corrector) Corrections(stream, content []byte) (corrections []byte, ok bool) {
	c.startWriting()
	c.given.open(stream)
	made, ok := c.make(c.encoder.withRoom(content), len(stream), c.given.readBlock)
	c.given.tokens, c.given.runs = c.given.tokens[:0], c.given.runs[:0]
	return c.finish(), ok && string(made) == string(stream)
}

// Apply returns the stream, in memory that lasts until the next call, and whether the corrections fit the content and make no
// more than limit bytes. The content is as for [Encoder.EncodeInPlace].
func (c *Corrector) Apply(content, corrections []byte, limit int) (stream []byte, ok bool) {
	c.startReading(corrections)
	return c.make(content, limit, func() bool { return true })
}

// make calls prepare before each block. See "Blocks".
func (c *Corrector) make(content []byte, limit int, prepare func() bool) ([]byte, bool) {
	e := &c.encoder
	e.Settings = Settings{Level: guessLevel, MemLevel: guessMemLevel, WindowBits: 15}
	e.begin(content)
	e.maxDistance = fullWindow
	c.chances, c.bad, c.last = chances{}, false, false
	c.nextAt, c.lastToken, c.lastCount = -1, literalToken, 0
	// Empty blocks cost next to nothing to tell, so only this bounds their work.
	const freeBlocks, bytesPerBlock = 16, 32
	for blocks := freeBlocks + len(content)/bytesPerBlock; !c.last; blocks-- {
		if blocks == 0 || !prepare() {
			return nil, false
		}
		c.makeBlock()
		if c.bad || len(e.bits.out) > limit {
			return nil, false
		}
	}
	e.bits.align()
	return e.bits.out, e.at == e.length && len(e.bits.out) <= limit
}

func (c *Corrector) makeBlock() {
	e, given := &c.encoder, &c.given
	e.startBlock(e.at)
	c.last = c.choice(&c.isLast, given.last)
	c.kind = dynamicBlock - c.number(&c.blockKind, dynamicBlock-given.kind)
	switch c.kind {
	case storedBlock:
		size := c.number(&c.storedSize, given.stored)
		c.bad = size > min(1<<16-1, e.length-e.at)
		if !c.bad {
			e.at += size
			e.writeStored(e.data[e.start:e.at], c.last)
		}
		return
	case fixedBlock:
		c.makeTokens()
		e.useFixedCodes()
	case dynamicBlock:
		c.makeTokens()
		c.makeCodes()
	default:
		c.bad = true
	}
	if c.bad {
		return
	}
	e.writeBlockHeader(uint32(c.kind), c.last)
	if c.kind == dynamicBlock {
		e.writeCodes(c.ordered)
	}
	e.writeTokens()
}

func (c *Corrector) makeTokens() {
	e, given := &c.encoder, c.given.tokens
	if !c.last {
		c.lastCount = c.against(&c.tokenCount, c.lastCount, len(given))
	}
	for i := 0; !c.bad && (c.last && e.at < e.length || !c.last && i < c.lastCount); i++ {
		var t token
		if i < len(given) {
			t = given[i]
		}
		c.bad = e.at == e.length || i == MaxBlockTokens
		if !c.bad {
			c.makeToken(t)
		}
	}
	c.bad = c.bad || c.lastCount < 0
}

// guess returns the match at a position, or a length of noMatch.
func (c *Corrector) guess(at int) (length, distance int) {
	e := &c.encoder
	start := e.at
	e.at = at
	for e.at+maxMatch > e.inserted {
		e.insertAhead()
	}
	length = noMatch
	if first := at - int(e.short[uint16(at)]); at+minMatch <= e.length && first > 0 && at-first <= fullWindow {
		length, distance = e.quickMatch(first, noMatch)
	}
	e.at = start
	return length, distance
}

const lengthClasses, nextClasses = 10, 4

// lengthClass tells short matches apart by their distance too, since encoders pass over those that are far.
func lengthClass(length, distance int) int {
	switch {
	case length < minMatch:
		return 0
	case length <= 4:
		return 1 + 3*(length-minMatch) + one(distance > 256) + one(distance > 4096)
	}
	return 7 + one(length > 7) + one(length > 16)
}

// makeToken follows "Tokens".
func (c *Corrector) makeToken(given token) {
	e := &c.encoder
	longest, nearest := c.nextLength, c.nextDistance
	if c.nextAt != e.at {
		longest, nearest = c.guess(e.at)
	}
	class, next := lengthClass(longest, nearest), 0
	if longest >= minMatch {
		c.nextAt = e.at + 1
		c.nextLength, c.nextDistance = c.guess(c.nextAt)
		next = min(max(c.nextLength-longest+1, 0), nextClasses-1)
	}
	if !c.choice(&c.isMatch[class][next][c.lastToken], given.distance != 0) {
		e.addLiteral(e.data[e.at])
		e.at++
		c.lastToken = literalToken
		return
	}
	length := c.against(&c.length[class][next], longest, given.length())
	if length < minMatch || length > min(maxMatch, e.length-e.at) {
		c.bad = true
		return
	}
	distance := nearest
	c.lastToken = guessedMatch
	if length != longest || !c.choice(&c.isGuessed[class], int(given.distance) == nearest) {
		distance = c.otherDistance(&c.place[one(length == longest)][lengthClass(length, 0)], length, int(given.distance))
		c.lastToken = otherMatch
	}
	e.addMatch(length, distance)
	e.at += length
}

// otherDistance tells a distance by its place among those that give the match, or else as it is.
func (c *Corrector) otherDistance(p *numberChances, length, given int) int {
	place := 0
	if c.writing {
		place, _ = c.findPlace(length, 0, given)
	}
	place = c.number(p, place)
	if place == 0 {
		return 1 + c.plain(15, given-1)
	}
	found, distance := c.findPlace(length, place, 0)
	c.bad = found == 0
	return distance
}

// findPlace counts the candidates that match for a length, up to the one with a place or with a distance. If there is none,
// the place is 0.
func (c *Corrector) findPlace(length, wantedPlace, wantedDistance int) (place, distance int) {
	e := &c.encoder
	data, at := e.data, e.at
	candidate, tail := at, data[at+length-1]
	for range maxPlace {
		candidate -= int(e.short[uint16(candidate)])
		e.Candidates++
		if candidate < max(0, at-fullWindow) {
			break
		}
		if data[candidate+length-1] != tail || commonLength(data[candidate:], data[at:]) < length {
			continue
		}
		place++
		if place == wantedPlace || at-candidate == wantedDistance {
			return place, at - candidate
		}
	}
	return 0, 1
}
