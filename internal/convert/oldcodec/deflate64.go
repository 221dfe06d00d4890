package oldcodec

import (
	"io"
	"slices"
)

// Deflate64 is RFC 1951 with two more distance codes, and with 16 extra bits after the last length code.
const (
	endOfBlock     = 256
	lastLengthCode = 285
	distanceCodes  = 32

	storedBlock, fixedBlock, dynamicBlock = 0, 1, 2
)

type inflater struct {
	stream
	literals, distances prefixCode
	inBlock, lastBlock  bool
}

// Deflate64 returns a reader of what method 9 of a zip file decodes to.
func Deflate64(source io.ByteReader) io.Reader {
	d := &inflater{stream: stream{source: source}}
	d.step = func() {
		switch {
		case d.inBlock:
			d.decodeSymbol()
		case d.lastBlock:
			d.fail(io.EOF)
		default:
			d.startBlock()
		}
	}
	return d
}

func (d *inflater) startBlock() {
	d.lastBlock = d.take(1) == 1
	switch d.take(2) {
	case storedBlock:
		d.take(d.count % 8)
		length := d.take(16)
		if d.take(16) != length^0xffff {
			d.fail(ErrDamaged)
		}
		for range length {
			d.emit(byte(d.take(8)))
		}
	case fixedBlock:
		d.useCodes(slices.Concat(run(8, 144), run(9, 112), run(7, 24), run(8, 8)), run(5, distanceCodes))
	case dynamicBlock:
		d.readCodes()
	default:
		d.fail(ErrDamaged)
	}
}

func run(length uint8, count int) []uint8 { return slices.Repeat([]uint8{length}, count) }

func (d *inflater) useCodes(literals, distances []uint8) {
	d.build(&d.literals, literals, false)
	d.build(&d.distances, distances, false)
	d.inBlock = true
}

// readCodes follows section 3.2.7.
func (d *inflater) readCodes() {
	const repeatLast, fewZeros, manyZeros = 16, 17, 18
	literals, distances, given := d.take(5)+257, d.take(5)+1, d.take(4)+4
	order := [...]int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}
	lengths := make([]uint8, len(order))
	for _, symbol := range order[:given] {
		lengths[symbol] = uint8(d.take(3))
	}
	var lengthCode prefixCode
	d.build(&lengthCode, lengths, false)
	for lengths = lengths[:0]; len(lengths) < literals+distances && d.err == nil; {
		switch symbol := d.symbol(&lengthCode); {
		case symbol < repeatLast:
			lengths = append(lengths, uint8(symbol))
		case symbol == fewZeros:
			lengths = append(lengths, run(0, 3+d.take(3))...)
		case symbol == manyZeros:
			lengths = append(lengths, run(0, 11+d.take(7))...)
		case len(lengths) > 0:
			lengths = append(lengths, run(lengths[len(lengths)-1], 3+d.take(2))...)
		default:
			d.fail(ErrDamaged)
		}
	}
	if len(lengths) != literals+distances {
		d.fail(ErrDamaged)
		return
	}
	d.useCodes(lengths[:literals], lengths[literals:])
}

func (d *inflater) decodeSymbol() {
	const minLength = 3
	var length int
	switch symbol := d.symbol(&d.literals); {
	case symbol < endOfBlock:
		d.emit(byte(symbol))
		return
	case symbol == endOfBlock:
		d.inBlock = false
		return
	case symbol < lastLengthCode:
		length = d.withExtraBits(symbol-endOfBlock-1, 4)
	case symbol == lastLengthCode:
		length = d.take(16)
	default:
		d.fail(ErrDamaged)
	}
	d.repeat(1+d.withExtraBits(d.symbol(&d.distances), 2), minLength+length)
}

// withExtraBits gives the tables of section 3.2.5, counted from 0: after the first two groups of codes,
// each group has one more extra bit than the one before.
func (d *inflater) withExtraBits(code, groupSize int) int {
	if code < 2*groupSize {
		return code
	}
	extra := code/groupSize - 1
	return (groupSize+code%groupSize)<<extra + d.take(extra)
}
