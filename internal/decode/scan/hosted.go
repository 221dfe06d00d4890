//go:build !freestanding

package scan

import "bytes"

// Until returns how many bytes of text come before the first b, which is all of them if there is none.
func Until(text []byte, b byte) int {
	if at := bytes.IndexByte(text, b); at >= 0 {
		return at
	}
	return len(text)
}
