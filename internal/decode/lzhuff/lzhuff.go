// Package lzhuff is the only code of a Linux stub that is not compressed: it expands the rest, in a few tenths of a millisecond.
// It refers to no data and no other package, so it runs at any address.
//
// The coding is LZ77 under Huffman codes. Each token is coded by one of several tables, which the byte before it
// picks. The stream holds, lowest bit first:
//
//   - for each of the 256 contexts, its table, in four bits
//   - the code lengths of tables 0 to FirstDistanceTable-1, in four bits each
//   - those of the other tables, each coded by the table whose number is that symbol's length in the table before
//   - tokens: a byte, or from symbol 256 up a length and then a distance, where 0 repeats the last one
package lzhuff

import "unsafe"

// The tables, in order.
const (
	MaxCodeLength      = 10
	FirstDistanceTable = MaxCodeLength + 1 // for matches of MinMatch bytes, one more, and so on
	DistanceTables     = 4
	FirstTokenTable    = FirstDistanceTable + DistanceTables
	TokenTables        = 12
	Tables             = FirstTokenTable + TokenTables
)

// Symbols is the size of the alphabet. A length or a distance is a symbol for its top three bits, then the others.
const (
	Symbols  = 256 + 48
	MinMatch = 2
)

// StoredBlock is the unit of a stream that is stored.
const StoredBlock = 64

// MessageSize is the length of each of the loader's messages.
const MessageSize = 56

// Header comes before the stream. The runtime's assembly knows its first six fields.
type Header struct {
	Address, CodeSize, Entry, Scratch uint32
	// Heap is the first address that the program may allocate.
	Heap uint32
	// NoMemory is what the loader prints if it gets none to expand the program into.
	NoMemory [MessageSize]byte
	// Size is that of the code, the constants and then the variables' values, which are copied to their own address.
	Size, DataSize, DataAddress uint32
	// Alignment is 0 for amd64, and 2 for arm64, whose instructions have 1<<2 bytes.
	Alignment uint32
	// Stored is 1 if the stream has each block of the program as it is, after a byte 1, or in place of a block of zeros a byte 0.
	Stored uint32
}

// Scratch is zeroed memory to work in.
type Scratch struct {
	contexts [256]byte
	lengths  [Symbols + MaxCodeLength + 1]byte
	tables   [Tables][1 << MaxCodeLength]uint16 // symbol<<4 | length
}

// Context returns what picks the table for the token at a position, after the given byte.
func Context(before byte, position int, alignment uint32) byte {
	mask := byte(1)<<(alignment&7) - 1
	return before&^mask | byte(position)&mask
}

// peek returns at least 57 bits from a position in the stream on, which is enough for any token.
func (h *Header) peek(position uint) uint {
	return *(*uint)(unsafe.Add(unsafe.Pointer(h), unsafe.Sizeof(*h)+uintptr(position/8))) >> (position % 8)
}

// symbol returns the one that the bits start with, and the length of its code.
func (s *Scratch) symbol(table byte, bits uint) (symbol, length uint) {
	entry := uint(s.tables[table][bits%(1<<MaxCodeLength)])
	return entry / 16, entry % 16
}

// number completes a length or a distance from the bits after its symbol, and returns how many it took.
func number(symbol, bits uint) (n int, taken uint) {
	taken = (max(symbol/4, 1) - 1) % 64
	return int((symbol-4*taken)<<taken | bits&(1<<taken-1)), taken
}

// Decode fills out, which is zeroed and has a block to spare, from the stream after h. It trusts its input, which is part of the program.
//
//go:nosplit
func Decode(h *Header, out *[1 << 24]byte, s *Scratch) {
	if h.Stored == 0 {
		s.expand(h, out)
	} else {
		from := unsafe.Add(unsafe.Pointer(h), unsafe.Sizeof(*h))
		for at := uint32(0); at < h.Size; at += StoredBlock {
			isThere := *(*byte)(from) != 0
			from = unsafe.Add(from, 1)
			if isThere {
				// A word at a time: a copy of the block would be a call of memmove, which the loader does not have.
				for word := at; word < at+StoredBlock; word += 8 {
					*(*uint64)(unsafe.Add(unsafe.Pointer(out), word)) = *(*uint64)(from)
					from = unsafe.Add(from, 8)
				}
			}
		}
	}
	for i := range h.DataSize {
		out[h.DataAddress-h.Address+i] = out[h.Size-h.DataSize+i]
	}
}

//go:nosplit
func (s *Scratch) expand(h *Header, out *[1 << 24]byte) {
	var position uint
	for i := range s.contexts {
		s.contexts[i] = FirstTokenTable + byte(h.peek(position)%16)
		position += 4
	}
	for table := range Tables {
		position = s.readTable(table, h, position)
	}
	size, alignment, distance, before := int(h.Size), h.Alignment, 0, byte(0)
	for at := 0; at < size; {
		bits := h.peek(position)
		token, taken := s.symbol(s.contexts[Context(before, at, alignment)], bits)
		if token < 256 {
			before, position = byte(token), position+taken
			out[at] = before
			at++
			continue
		}
		length, n := number(token-256, bits>>taken)
		taken += n
		token, n = s.symbol(byte(FirstDistanceTable+min(length, DistanceTables-1)), bits>>(taken%64))
		taken += n
		coded, n := number(token, bits>>(taken%64))
		position += taken + n
		if coded != 0 {
			distance = coded << (alignment & 7)
		}
		end := at + length + MinMatch
		for step := min(distance, 16); at < end; at += step {
			*(*[16]byte)(out[at:]) = *(*[16]byte)(out[at-distance:])
		}
		at, before = end, out[end-1]
	}
	for at := range h.CodeSize {
		// Relocate tests this too, but a call for every byte would be a third of the time.
		if alignment != 0 || precedesOperand(out[at]) {
			Relocate(out, at, -at, alignment)
		}
	}
}

// readTable gives out codes in the order of their lengths, and then of their symbols. It returns the position after them.
//
//go:nosplit
func (s *Scratch) readTable(table int, h *Header, position uint) uint {
	lengths := s.lengths[:Symbols]
	if table < FirstDistanceTable {
		lengths = s.lengths[Symbols:]
	}
	for i := range lengths {
		bits := h.peek(position)
		length, taken := bits%16, uint(4)
		if table >= FirstDistanceTable {
			length, taken = s.symbol(lengths[i], bits)
		}
		lengths[i], position = byte(length), position+taken
	}
	var code uint // reversed, as the stream has it
	for length := uint(1); length <= MaxCodeLength; length++ {
		for symbol := range lengths {
			if uint(lengths[symbol]) != length {
				continue
			}
			for i := code; i < 1<<MaxCodeLength; i += 1 << (length & 15) {
				s.tables[table][i] = uint16(uint(symbol)*16 + length)
			}
			code = NextCode(code, length)
		}
	}
	return position
}

// NextCode adds one to a code whose bits are in reverse.
func NextCode(code, length uint) uint {
	bit := uint(1) << (length & 15) / 2
	for ; code&bit != 0; bit /= 2 {
		code ^= bit
	}
	return code | bit
}

// precedesOperand reports whether a relative address may follow this byte of amd64 code.
func precedesOperand(b byte) bool {
	const call, relativeMask, relative = 0xe8, 0xc7, 0x05 // the last two are of a ModR/M byte
	return b == call || b&relativeMask == relative
}

// Relocate adds to the operand of what looks like a call or the address of a variable, at an offset. Compressing adds
// the offset, from the last one down, so that all uses of one address are the same bytes.
func Relocate(code *[1 << 24]byte, at, by, alignment uint32) {
	const reach = 1 << 19
	word := (*uint32)(unsafe.Pointer(&code[at+1]))
	if alignment != 0 {
		if at%4 == 3 && *word>>26 == 0x25 { // BL
			*word = 0x25<<26 | (*word+uint32(int32(by)/4))%(1<<26)
		}
		return
	}
	if precedesOperand(code[at]) && *word+reach < 2*reach {
		*word = (*word+reach+by)%(2*reach) - reach
	}
}
