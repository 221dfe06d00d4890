package zstd

import "github.com/sheaf/sheaf/internal/decode/wire"

// The fields of a sequence, in the order of their tables.
const (
	LiteralLength = iota
	OffsetValue
	MatchLength
	Fields
)

// How a block gives each table (3.1.1.3.2.1).
const (
	modeDefault = iota
	modeOneSymbol
	modeDescribed
)

// wideCopy is how many bytes a short copy moves, whatever its length.
const wideCopy = 16

const sixteenZeros = "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"

// Alphabets has the codes of 3.1.1.3.2.1.1 and the distributions of 3.1.1.3.2.2.
var Alphabets = [Fields]Alphabet{
	LiteralLength: {
		ExtraBits: sixteenZeros + "\x01\x01\x01\x01\x02\x02\x03\x03\x04\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f\x10",
		MaxLog:    9, DefaultLog: 6, DefaultShares: "543333333333322233333333343222220000",
	},
	OffsetValue: {
		ExtraBits: "\x00\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f" +
			"\x10\x11\x12\x13\x14\x15\x16\x17\x18\x19\x1a\x1b\x1c\x1d\x1e\x1f",
		FirstValue: 1, MaxLog: 8, DefaultLog: 5, DefaultShares: "22222233322222222222222200000",
	},
	MatchLength: {
		ExtraBits: sixteenZeros + sixteenZeros +
			"\x01\x01\x01\x01\x02\x02\x03\x03\x04\x04\x05\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f\x10",
		FirstValue: 3, MaxLog: 9, DefaultLog: 6, DefaultShares: "25433333322222222222222222222222222222222222220000000",
	},
}

// sequence is some literals and then a match.
type sequence struct{ literals, length, offset uint32 }

// readSequences carries out the sequences section (3.1.1.3.2), and returns how far dst is then filled.
func (s *state) readSequences(dst []byte, done int, in *wire.Cursor, literals int) (int, bool) {
	count := int(number(in, 1))
	if count == 255 {
		count = int(number(in, 2)) + 0x7F00
	} else if count >= 128 {
		count = (count-128)<<8 + int(number(in, 1))
	}
	used := 0
	if count > 0 {
		if !s.readTables(in) {
			return 0, false
		}
		from := s.block.takeStream(in, len(in.Rest))
		for i := range s.tables {
			s.current[i] = s.block.read(&from, s.tables[i].log)
		}
		// The last sequence has no state update, so the bits that it seems to read are given back.
		updateBits := 0
		for count > 0 {
			batch := s.batch[:min(count, len(s.batch))]
			count -= len(batch)
			from.pos, updateBits = s.decodeSequences(batch, from.pos)
			done, used = s.execute(dst, done, batch, used)
			if done < 0 {
				return 0, false
			}
		}
		if from.pos+updateBits != from.end {
			return 0, false
		}
	}
	if in.Bad || len(in.Rest) != 0 || used > literals || literals-used > len(dst)-done {
		return 0, false
	}
	return done + copy(dst[done:], s.literals[used:literals]), true
}

func (s *state) readTables(in *wire.Cursor) bool {
	modes := number(in, 1)
	for i := range s.tables {
		t, a := &s.tables[i], &Alphabets[i]
		var all shares
		switch modes >> (6 - 2*i) & 3 {
		case modeDefault:
			for symbol := range len(a.DefaultShares) {
				all[symbol] = uint16(a.DefaultShares[symbol] - '0')
			}
			t.build(a, all[:len(a.DefaultShares)], a.DefaultLog)
		case modeOneSymbol:
			only := int(number(in, 1))
			if only >= len(a.ExtraBits) {
				return false
			}
			for symbol := range only {
				all[symbol] = 1
			}
			all[only] = 2
			t.build(a, all[:only+1], 0)
		case modeDescribed:
			t.ready = s.block.readTable(t, a, in)
		}
		if !t.ready {
			return false
		}
	}
	return modes&3 == 0
}

// decodeSequences fills batch from the bits below pos. It returns the new position,
// and how many bits the last state update took.
func (s *state) decodeSequences(batch []sequence, pos int) (_, updateBits int) {
	for i := range batch {
		ll := &s.tables[LiteralLength].states[s.current[LiteralLength]&(maxStates-1)]
		of := &s.tables[OffsetValue].states[s.current[OffsetValue]&(maxStates-1)]
		ml := &s.tables[MatchLength].states[s.current[MatchLength]&(maxStates-1)]

		w := s.block.before(pos)
		offset := of.value + uint32(top(w, of.extraBits))
		batch[i].length = ml.value + uint32(top(w<<(of.extraBits&63), ml.extraBits))
		pos -= int(of.extraBits + ml.extraBits)

		w = s.block.before(pos)
		literals := ll.value + uint32(top(w, ll.extraBits))
		batch[i].literals = literals
		updateBits = int(ll.nextBits + ml.nextBits + of.nextBits)
		pos -= int(ll.extraBits) + updateBits
		w <<= ll.extraBits & 63
		s.current[LiteralLength] = int(ll.next) + int(top(w, ll.nextBits))
		w <<= ll.nextBits & 63
		s.current[MatchLength] = int(ml.next) + int(top(w, ml.nextBits))
		w <<= ml.nextBits & 63
		s.current[OffsetValue] = int(of.next) + int(top(w, of.nextBits))

		// Values up to 3 name a recent offset (3.1.1.5).
		recent := &s.offsets
		if offset > 3 {
			recent[0], recent[1], recent[2] = offset-3, recent[0], recent[1]
		} else {
			if literals == 0 {
				offset++
			}
			switch offset {
			case 2:
				recent[0], recent[1] = recent[1], recent[0]
			case 3:
				recent[0], recent[1], recent[2] = recent[2], recent[0], recent[1]
			case 4:
				recent[0], recent[1], recent[2] = recent[0]-1, recent[0], recent[1]
			}
		}
		batch[i].offset = recent[0]
	}
	return pos, updateBits
}

// execute writes a batch to dst (3.1.1.4). It returns the new counts of bytes done, or -1, and of literals used.
func (s *state) execute(dst []byte, done int, batch []sequence, used int) (_, _ int) {
	type wide = [wideCopy]byte
	for _, seq := range batch {
		literals, length := int(seq.literals), int(seq.length)
		match := done + literals
		end := match + length
		if end > len(dst) || used+literals > maxBlock || uint(seq.offset)-1 >= uint(match) {
			return -1, 0
		}
		roomy := end+wideCopy <= len(dst)
		if literals <= wideCopy && roomy {
			*(*wide)(dst[done : done+wideCopy]) = *(*wide)(s.literals[used : used+wideCopy])
		} else {
			copy(dst[done:match], s.literals[used:])
		}
		used += literals
		from := match - int(seq.offset)
		if length <= min(wideCopy, int(seq.offset)) && roomy {
			*(*wide)(dst[match : match+wideCopy]) = *(*wide)(dst[from : from+wideCopy])
		} else {
			for match < end {
				match += copy(dst[match:end], dst[from:match])
			}
		}
		done = end
	}
	return done, used
}
