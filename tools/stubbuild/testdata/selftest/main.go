// Command selftest tries what the runtime gives to the language, and exits with the number of the first failed check.
package main

import (
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

func main() {
	for i, check := range [...]func() bool{moves, clears, grows, strings, runes, errors, checksums, threads, comparisons, constants, types} {
		if !check() {
			exit(int32(i + 1))
		}
	}
	exit(0)
}

func pattern(b []byte) {
	for i := range b {
		b[i] = byte(i%251) + 1
	}
}

var lengths = [...]int{0, 1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 47, 48, 49, 100, 511, 512, 1023, 1024, 1500}

func moves() bool {
	const from = 1600
	b := make([]byte, 3*from)
	for _, n := range lengths {
		for _, distance := range lengths {
			for _, to := range [...]int{from - distance, from + distance} {
				pattern(b)
				copy(b[to:to+n], b[from:])
				for i, got := range b {
					if i >= to && i < to+n {
						i += from - to
					}
					if got != byte(i%251)+1 {
						return false
					}
				}
			}
		}
	}
	return true
}

func clears() bool {
	b := make([]byte, 1600)
	for _, n := range lengths {
		pattern(b)
		clear(b[3:][:n])
		for i, got := range b {
			if (got == 0) != (i >= 3 && i < 3+n) {
				return false
			}
		}
	}
	return true
}

func grows() bool {
	var numbers []int
	var small []*int
	for i := range 500_000 {
		numbers, small = append(numbers, i), append(small, new(int))
		*small[i] += i
	}
	for i, n := range numbers {
		if n != i || *small[i] != i {
			return false
		}
	}
	return true
}

func strings() bool {
	a, long := wire.Decimal(12), wire.Decimal(1<<62)
	return a+"-"+a == "12-12" && len(long+a+long+a+long+a) == 63 && a < "120" && a > "119" && string([]byte(a)[1:]) == "2"
}

func comparisons() bool {
	for _, n := range lengths[1:19] {
		a, b := make([]byte, n), make([]byte, n)
		for at := range n {
			b[at] = 0x80
			if x, y := string(a), string(b); x == y || x >= y || y <= x || x[:at] != y[:at] || x[:at] >= y {
				return false
			}
			b[at] = 0
		}
	}
	return true
}

func runes() bool {
	want := []rune{'a', 'é', '京', '😀', 0xfffd, 0xfffd, 0xfffd, 0xfffd, 0xfffd, 0xfffd}
	for _, r := range "aé京😀\xc0\x80\xed\xa0\x80\xe4" {
		if len(want) == 0 || r != want[0] {
			return false
		}
		want = want[1:]
	}
	return len(want) == 0
}

//go:noinline
func same(a, b error) bool { return a == b }

func errors() bool {
	caused := fault.New(fault.Damaged, "why")
	return same(fault.Text("no "+wire.Decimal(1)), fault.Text("no 1")) && !same(fault.Damaged, fault.TooLarge) &&
		same(caused, caused) && !same(caused, fault.New(fault.Damaged, "why")) && caused.Error() == "archive is damaged: why"
}

// The value is the check value of CRC-32C.
func checksums() bool {
	first := crc.Sum([]byte("123456789"))
	useInstruction()
	return first == 0xe3069283 && crc.Sum([]byte("123456789")) == first
}
