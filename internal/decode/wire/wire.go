// Package wire reads and writes the numbers and strings that records are made of.
package wire

// Cursor reads fields from the front of Rest. A read that does not fit sets Bad and gives zero,
// so a parser may read a run of fields and test Bad once.
type Cursor struct {
	Rest []byte
	Bad  bool
}

func (c *Cursor) fail() { c.Rest, c.Bad = nil, true }

// Byte reads one byte.
func (c *Cursor) Byte() byte {
	if len(c.Rest) == 0 {
		c.fail()
		return 0
	}
	b := c.Rest[0]
	c.Rest = c.Rest[1:]
	return b
}

// Uint reads a number of up to 63 bits: seven bits a byte, lowest first, the top bit set on all but the last.
//
//go:noinline
func (c *Cursor) Uint() int64 {
	var n int64
	for shift := uint(0); shift < 63; shift += 7 {
		b := c.Byte()
		n |= int64(b&0x7f) << shift
		if b < 0x80 && !c.Bad {
			return n
		}
	}
	c.fail()
	return 0
}

// Count reads a number that may not exceed limit, and so is safe to size an allocation with.
//
//go:noinline
func (c *Cursor) Count(limit int) int {
	n := c.Uint()
	if n > int64(limit) {
		c.fail()
		return 0
	}
	return int(n)
}

// Take reads n bytes, without copying them.
//
//go:noinline
func (c *Cursor) Take(n int) []byte {
	if uint(n) > uint(len(c.Rest)) {
		c.fail()
		return nil
	}
	taken := c.Rest[:n:n]
	c.Rest = c.Rest[n:]
	return taken
}

// Bytes reads a length and then that many bytes, without copying them.
func (c *Cursor) Bytes() []byte { return c.Take(c.Count(len(c.Rest))) }

// AppendUint is the inverse of Cursor.Uint.
//
//go:noinline
func AppendUint(dst []byte, n int64) []byte {
	for ; n >= 0x80; n >>= 7 {
		dst = append(dst, byte(n)|0x80)
	}
	return append(dst, byte(n))
}

// AppendString is the inverse of Cursor.Bytes.
func AppendString(dst []byte, s string) []byte {
	return append(AppendUint(dst, int64(len(s))), s...)
}

// Zigzag folds a signed number so that small magnitudes stay small: 0, -1, 1, -2 become 0, 1, 2, 3.
func Zigzag(n int64) int64 { return n<<1 ^ n>>63 }

// Unzigzag is the inverse of Zigzag.
func Unzigzag(n int64) int64 { return n>>1 ^ -(n & 1) }

// Uint16 reads the little-endian number at the start of b.
func Uint16(b []byte) uint16 {
	_ = b[1]
	return uint16(b[0]) | uint16(b[1])<<8
}

// Uint32 reads the little-endian number at the start of b.
func Uint32(b []byte) uint32 {
	_ = b[3]
	return uint32(b[0]) | uint32(b[1])<<8 | uint32(b[2])<<16 | uint32(b[3])<<24
}

// Uint64 reads the little-endian number at the start of b.
func Uint64(b []byte) uint64 {
	_ = b[7]
	return uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
		uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
}

// AppendUint32 is the inverse of Uint32.
func AppendUint32(dst []byte, n uint32) []byte {
	return append(dst, byte(n), byte(n>>8), byte(n>>16), byte(n>>24))
}

// AppendUint64 is the inverse of Uint64.
func AppendUint64(dst []byte, n uint64) []byte {
	return AppendUint32(AppendUint32(dst, uint32(n)), uint32(n>>32))
}

// Decimal spells a number that is not negative.
//
//go:noinline
func Decimal(n int64) string {
	var digits [20]byte
	i := len(digits) - 1
	for ; n >= 10; n /= 10 {
		digits[i] = '0' + byte(n%10)
		i--
	}
	digits[i] = '0' + byte(n)
	return string(digits[i:])
}

// Resize returns a slice of n elements, in buf's memory if that is large enough. Its contents are undefined.
// It grows by a margin, because the stubs never get the old memory back.
//
//go:noinline
func Resize[T any](buf []T, n int) []T {
	if n <= cap(buf) {
		return buf[:n]
	}
	return make([]T, n, max(n, min(2*cap(buf), n+n/2)))
}
