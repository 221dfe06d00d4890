//go:build freestanding

package runtime

import "unsafe"

// scratch is room on the caller's stack, which the compiler offers for a result that does not escape.
type scratch = [32]byte

//go:noinline
func concatbytes(room *scratch, parts []string) []byte {
	length := 0
	for _, part := range parts {
		length += len(part)
	}
	joined := unsafe.Pointer(room)
	if room == nil || length > len(room) {
		joined = allocate(uintptr(length))
	}
	at := joined
	for _, part := range parts {
		memmove(at, unsafe.Pointer(unsafe.StringData(part)), uintptr(len(part)))
		at = unsafe.Add(at, len(part))
	}
	return *(*[]byte)(unsafe.Pointer(&slice{joined, length, length}))
}

func concatstrings(room *scratch, parts []string) string {
	joined := concatbytes(room, parts)
	return *(*string)(unsafe.Pointer(&joined))
}

//go:noinline
func concatstring2(room *scratch, a, b string) string { return concatstrings(room, []string{a, b}) }

func concatstring3(room *scratch, a, b, c string) string {
	return concatstrings(room, []string{a, b, c})
}

func concatstring4(room *scratch, a, b, c, d string) string {
	return concatstrings(room, []string{a, b, c, d})
}

func concatstring5(room *scratch, a, b, c, d, e string) string {
	return concatstrings(room, []string{a, b, c, d, e})
}

func concatbyte2(room *scratch, a, b string) []byte    { return concatbytes(room, []string{a, b}) }
func concatbyte3(room *scratch, a, b, c string) []byte { return concatbytes(room, []string{a, b, c}) }
func stringtoslicebyte(room *scratch, s string) []byte { return concatbytes(room, []string{s}) }

func slicebytetostring(room *scratch, p unsafe.Pointer, n int) string {
	return concatstring2(room, *(*string)(unsafe.Pointer(&slice{p, n, n})), "")
}

func cmpstring(a, b string) int {
	shorter := uintptr(min(len(a), len(b)))
	if i := commonPrefix(unsafe.Pointer(unsafe.StringData(a)), unsafe.Pointer(unsafe.StringData(b)), shorter); i < shorter {
		return int(a[i]) - int(b[i])
	}
	return len(a) - len(b)
}

// decoderune serves a range over a string, at a byte that is not ASCII.
func decoderune(s string, at int) (r rune, next int) {
	const replacement = 0xfffd
	length, least := 2, rune(0x80)
	if s[at] >= 0xf0 {
		length, least = 4, 0x10000
	} else if s[at] >= 0xe0 {
		length, least = 3, 0x800
	}
	if s[at] < 0xc0 || s[at] > 0xf4 || at+length > len(s) {
		return replacement, at + 1
	}
	r = rune(s[at] & (0x7f >> uint(length)))
	for i := at + 1; i < at+length; i++ {
		if s[i]&0xc0 != 0x80 {
			return replacement, at + 1
		}
		r = r<<6 | rune(s[i]&0x3f)
	}
	if r < least || r > 0x10ffff || r&^0x7ff == 0xd800 {
		return replacement, at + 1
	}
	return r, at + length
}
