package htmlfile

import (
	"bytes"

	"github.com/sheaf/sheaf/internal/decode/htmlbody"
)

// Package htmlbody defines the digits, and decodes them.
const groupBytes, groupDigits = htmlbody.GroupBytes, htmlbody.GroupDigits

type (
	group    = htmlbody.Group
	spelling = htmlbody.Spelling
)

func escape(s *spelling) {
	const hyphens = htmlbody.Hyphens
	for at := bytes.Index(s[:], []byte(hyphens)); at >= 0; at = bytes.Index(s[:], []byte(hyphens)) {
		copy(s[len(hyphens):], s[:at])
		s[0], s[1] = htmlbody.EscapeMark, htmlbody.Character(byte(at))
	}
}

// AppendComment appends one HTML comment that holds data, padded with zeros to a whole group.
func AppendComment(dst, data []byte) []byte {
	dst = append(dst, commentOpen...)
	for len(data) > 0 {
		var g group
		data = data[copy(g[:], data):]
		digits := encodeGroup(&g)
		dst = append(dst, digits[:]...)
	}
	return append(dst, commentClose...)
}

func encodeGroup(g *group) (digits spelling) {
	var number uint32
	d := 0
	for i, b := range g {
		number = number<<8 | uint32(b)
		for end := htmlbody.DigitsAfter(i + 1); d < end; d++ {
			digits[groupDigits-1-d] = htmlbody.Character(byte(number % htmlbody.Base))
			number /= htmlbody.Base
		}
	}
	escape(&digits)
	return digits
}
