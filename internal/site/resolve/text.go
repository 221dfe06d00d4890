package resolve

// Freestanding code has no package strings, path or url. These are the few parts of them that the rules need.

func hasPrefix(s, prefix string) bool { return len(s) >= len(prefix) && s[:len(prefix)] == prefix }

func hasSuffix(s, suffix string) bool {
	return len(s) >= len(suffix) && s[len(s)-len(suffix):] == suffix
}

// index returns where the first b is in s, or len(s).
func index(s string, b byte) int {
	i := 0
	for i < len(s) && s[i] != b {
		i++
	}
	return i
}

// cutLast returns s up to and with its last b, and the rest.
func cutLast(s string, b byte) (through, rest string) {
	i := len(s)
	for i > 0 && s[i-1] != b {
		i--
	}
	return s[:i], s[i:]
}

// split returns a name's folder, which is empty or ends in a slash, and its last element.
func split(name string) (folder, base string) { return cutLast(name, '/') }

func folderOf(name string) string {
	folder, _ := split(name)
	return folder
}

func trimSlash(path string) string {
	if path != "" && path[len(path)-1] == '/' {
		return path[:len(path)-1]
	}
	return path
}

// singleSlashes takes "a//b" for "a/b", as hosts do. Templates that join a base and a path often write it.
func singleSlashes(path string) string {
	b := make([]byte, 0, len(path))
	for i := range len(path) {
		if path[i] != '/' || i > 0 && path[i-1] != '/' {
			b = append(b, path[i])
		}
	}
	return string(b)
}

// lower changes only ASCII letters. It copies only a string that has capitals, since the reader never frees memory.
func lower(s string) string {
	var lowered []byte
	for i := range len(s) {
		if s[i]-'A' <= 'Z'-'A' {
			if lowered == nil {
				lowered = []byte(s)
			}
			lowered[i] += 'a' - 'A'
		}
	}
	if lowered == nil {
		return s
	}
	return string(lowered)
}

// listed reports whether word is in a list of words with a space between each two.
func listed(list, word string) bool {
	for list != "" {
		end := index(list, ' ')
		if list[:end] == word {
			return true
		}
		list = list[min(end+1, len(list)):]
	}
	return false
}

const hexDigits = "0123456789abcdef"

// unescape decodes %XX. Like a browser, it takes any other percent sign for itself.
func unescape(s string) string {
	b := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c == '%' && i+2 < len(s) {
			digits := lower(s[i+1 : i+3])
			if high, low := index(hexDigits, digits[0]), index(hexDigits, digits[1]); max(high, low) < len(hexDigits) {
				c = byte(high<<4 | low)
				i += 2
			}
		}
		b = append(b, c)
	}
	return string(b)
}

// Escape returns the address of a name. It escapes what a browser would, and what would end or change the path.
func Escape(name string) string {
	const special, upperDigits = "\"#%<>?\\^`{|}", "0123456789ABCDEF"
	b := make([]byte, 0, len(name))
	for _, c := range []byte(name) {
		if c > ' ' && c <= '~' && index(special, c) == len(special) {
			b = append(b, c)
		} else {
			b = append(b, '%', upperDigits[c>>4], upperDigits[c&15])
		}
	}
	return string(b)
}
