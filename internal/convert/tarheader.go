package convert

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Package tar refuses a header if any field is malformed, where tar programs read on. So each header is
// cleared of the fields that an archive does not keep, before that package parses it.

const tarBlock = 512

// field is where a value lies in a header, as POSIX lays out ustar.
type field struct{ start, end int }

var (
	modeField     = field{100, 108}
	ownersField   = field{108, 124}
	sizeField     = field{124, 136}
	timeField     = field{136, 148}
	checksumField = field{148, 156}
	devicesField  = field{329, 345}
)

const typeAt = 156

func (f field) of(header []byte) []byte { return header[f.start:f.end] }

// number reads a field's leading octal digits, or else its bytes if its top bit is set.
func (f field) number(header []byte) (n int64) {
	value := f.of(header)
	if value[0]&0x80 != 0 {
		for _, b := range value[len(value)-7:] {
			n = n<<8 | int64(b)
		}
		return n
	}
	for _, digit := range bytes.TrimLeft(value, " \x00") {
		if digit < '0' || digit > '7' {
			break
		}
		n = n<<3 | int64(digit-'0')
	}
	return n
}

func (f field) set(header []byte, n int64) {
	if digits := fmt.Sprintf("%0*o", f.end-f.start-1, n); len(digits) <= f.end-f.start {
		copy(f.of(header), digits+"\x00")
	}
}

// sums returns a header's checksum, and the one that old programs got with signed bytes.
func sums(header []byte) (unsigned, signed int64) {
	for i, b := range header[:tarBlock] {
		if checksumField.start <= i && i < checksumField.end {
			b = ' '
		}
		unsigned, signed = unsigned+int64(b), signed+int64(int8(b))
	}
	return unsigned, signed
}

func isTarHeader(block []byte) bool {
	if len(block) < tarBlock {
		return false
	}
	stated := checksumField.number(block)
	unsigned, signed := sums(block)
	return stated != 0 && (stated == unsigned || stated == signed)
}

func isZeros(data []byte) bool { return bytes.Count(data, []byte{0}) == len(data) }

// tidyHeader rewrites a header in place.
func tidyHeader(header []byte) {
	clear(ownersField.of(header))
	clear(devicesField.of(header))
	for _, f := range []field{modeField, sizeField, timeField} {
		if isOctal := f.of(header)[0]&0x80 == 0; isOctal {
			f.set(header, f.number(header))
		}
	}
	unsigned, _ := sums(header)
	checksumField.set(header, unsigned)
}

var paxTime = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^-?\d{1,18}(\.\d*)?$`) })

// tidyRecords keeps the records of a pax header that say what a file is called, holds and dates from.
// Each is "LENGTH KEY=VALUE\n". It reports whether it could make sense of all of them.
func tidyRecords(records []byte) (kept []byte, whole bool) {
	for !isZeros(records) {
		digits, _, _ := bytes.Cut(records, []byte(" "))
		length, err := strconv.Atoi(string(digits))
		if err != nil || length <= len(digits)+1 || length > len(records) || records[length-1] != '\n' {
			return kept, false
		}
		key, value, _ := strings.Cut(string(records[len(digits)+1:length-1]), "=")
		if slices.Contains([]string{"path", "linkpath", "size"}, key) || strings.HasPrefix(key, "GNU.sparse.") ||
			key == "mtime" && paxTime().MatchString(value) {
			kept = append(kept, records[:length]...)
		}
		records = records[length:]
	}
	return kept, true
}

func tarPadding(size int64) int64 { return -size & (tarBlock - 1) }
