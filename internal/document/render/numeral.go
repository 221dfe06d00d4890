package render

import (
	"strconv"
	"strings"
)

// Numeral writes the number of an item in the style of "1", "01", "a", "A", "i" or "I". Any other is taken for "1".
func Numeral(n int, style string) string {
	const letters, maxSpelled = 26, 3999
	if n < 1 || n > maxSpelled {
		return strconv.Itoa(n)
	}
	switch style {
	case "A", "I":
		return strings.ToUpper(Numeral(n, strings.ToLower(style)))
	case "a":
		return strings.Repeat(string(rune('a'+(n-1)%letters)), (n-1)/letters+1)
	case "i":
		roman, signs := "", strings.Fields("m cm d cd c xc l xl x ix v iv i")
		for i, worth := range []int{1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1} {
			roman, n = roman+strings.Repeat(signs[i], n/worth), n%worth
		}
		return roman
	case "01":
		if n < 10 {
			return "0" + strconv.Itoa(n)
		}
	}
	return strconv.Itoa(n)
}
