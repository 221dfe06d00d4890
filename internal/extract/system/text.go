package system

// Freestanding code has no package strings.

// indexAny returns the place in s of the first of these characters, or the length of s.
//
//go:noinline
func indexAny(s, characters string) int {
	for i := range len(s) {
		for j := range len(characters) {
			if s[i] == characters[j] {
				return i
			}
		}
	}
	return len(s)
}

func hasAny(s, characters string) bool { return indexAny(s, characters) < len(s) }

//go:noinline
func hasPrefix(s, prefix string) bool { return len(s) >= len(prefix) && s[:len(prefix)] == prefix }

// Index returns where a part first is in s, or -1.
func Index(s, part string) int {
	for i := range len(s) {
		if hasPrefix(s[i:], part) {
			return i
		}
	}
	return -1
}

func contains(s, part string) bool { return Index(s, part) >= 0 }
