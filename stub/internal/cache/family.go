//go:build freestanding || unix

package cache

import "github.com/sheaf/sheaf/internal/extract/system"

// family is what the versions of an app have in common: the words of the executable's path, without those of a version.
// A version starts with a word such as 1 or v1, and goes on through words with a digit in them, as in 1.2-rc1.
// So tool-1.2.run and tool-1.3.run are of one family, and k3s and k9s are not.
func family(executable string) (words string) {
	start, inVersion := 0, false
	for end := range len(executable) + 1 {
		if end < len(executable) && system.Index(`/\-_.+ `, executable[end:end+1]) < 0 {
			continue
		}
		word := executable[start:end]
		digits := countDigits(word)
		isNumber := digits > 0 && (digits == len(word) || digits == len(word)-1 && word[0] == 'v')
		inVersion = isNumber || inVersion && digits > 0
		if !inVersion {
			words += word + "/"
		}
		// A version ends with the name that it is in.
		inVersion = inVersion && end < len(executable) && executable[end] != '/' && executable[end] != '\\'
		start = end + 1
	}
	return words
}

func countDigits(word string) (n int) {
	for i := range len(word) {
		if '0' <= word[i] && word[i] <= '9' {
			n++
		}
	}
	return n
}
