package xlsx

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

func isDigit(t token) bool { return t.code == "0" || t.code == "#" || t.code == "?" }

func countDigits(tokens []token) (count int) {
	for _, t := range tokens {
		if isDigit(t) {
			count++
		}
	}
	return count
}

// digits fills the places of a section with a number that is not negative.
func (s *section) digits(value float64) string {
	tokens, exponent := s.tokens, ""
	if slash := s.index("/"); slash > 0 && isDigit(tokens[slash-1]) {
		return fraction(tokens, slash, value)
	}
	e := s.index("e+", "e-")
	if e >= 0 {
		tokens = tokens[:e]
	}
	whole, decimals := tokens, []token(nil)
	if point := s.index("."); point >= 0 && point < len(tokens) {
		whole, decimals = tokens[:point], tokens[point+1:]
	}
	isGrouped := false
	for i, t := range tokens {
		switch {
		case t.code == "%":
			value *= 100
		case t.code != "," || countDigits(tokens[:i]) == 0:
		case countDigits(tokens[i:]) == 0 || i < len(whole) && countDigits(whole[i:]) == 0:
			value /= 1000
		default:
			isGrouped = true
		}
	}
	if math.IsInf(value, 0) {
		return general(value)
	}
	if e >= 0 {
		value, exponent = scientific(value, max(countDigits(whole), 1), countDigits(decimals), s.tokens[e:])
	}
	before, after, _ := strings.Cut(rounded(value, countDigits(decimals)), ".")
	return fillWhole(whole, strings.TrimLeft(before, "0"), isGrouped) + fillDecimals(decimals, after) + exponent
}

// rounded rounds a half up, as it is written: 2.675 gives 2.68, though its binary form is a little less.
func rounded(value float64, places int) string {
	scale := math.Pow10(places)
	if scaled := value * scale; scaled < 1e15 {
		scaled, _ = strconv.ParseFloat(strconv.FormatFloat(scaled, 'e', 14, 64), 64) // it has just been written
		value = math.Round(scaled) / scale
	}
	return strconv.FormatFloat(value, 'f', places, 64)
}

// scientific returns a mantissa and its exponent, which is a multiple of step.
func scientific(value float64, step, places int, tokens []token) (mantissa float64, exponent string) {
	power := 0
	if value > 1e-300 {
		power = int(math.Floor(math.Log10(value)/float64(step))) * step
	}
	if value/math.Pow10(power)+0.5/math.Pow10(places) >= math.Pow10(step) {
		power += step
	}
	sign := strings.Trim(tokens[0].code, "e-")
	if power < 0 {
		sign = "-"
	}
	return value / math.Pow10(power), "E" + sign + fillWhole(tokens[1:], strconv.Itoa(max(power, -power)), false)
}

// fillWhole goes from the right. The first place takes all the digits that are left.
func fillWhole(tokens []token, digits string, isGrouped bool) string {
	var pieces []string
	first, written := slices.IndexFunc(tokens, isDigit), 0
	put := func(digit string) {
		if isGrouped && written > 0 && written%3 == 0 {
			digit += ","
		}
		pieces, written = append(pieces, digit), written+1
	}
	if first < 0 {
		pieces = append(pieces, digits)
	}
	for i, t := range slices.Backward(tokens) {
		switch {
		case t.code == ",":
		case !isDigit(t):
			pieces = append(pieces, t.text)
		case digits == "" && t.code == "0":
			put("0")
		default:
			for more := true; more && digits != ""; more = i == first {
				put(digits[len(digits)-1:])
				digits = digits[:len(digits)-1]
			}
		}
	}
	slices.Reverse(pieces)
	return strings.Join(pieces, "")
}

func fillDecimals(tokens []token, digits string) string {
	out, point := "", "."
	for _, t := range tokens {
		switch {
		case isDigit(t) && (t.code == "0" || strings.Trim(digits, "0") != ""):
			out, point, digits = out+point+digits[:1], "", digits[1:]
		case !isDigit(t) && t.code != ",":
			out += t.text
		}
	}
	return out
}

// fraction writes "1 3/4", or "7/4" where the section has no place for a whole number.
func fraction(tokens []token, slash int, value float64) string {
	start, end, fixed := slash, slash+1, ""
	for start > 0 && isDigit(tokens[start-1]) {
		start--
	}
	for ; end < len(tokens) && tokens[end].text != "" && strings.Trim(tokens[end].text, "0123456789#?") == ""; end++ {
		fixed += tokens[end].text
	}
	whole := 0.0
	if countDigits(tokens[:start]) > 0 {
		whole, value = math.Modf(value)
	}
	denominator, _ := strconv.ParseFloat(fixed, 64) // 0 if it is free
	if denominator == 0 {
		denominator = nearestDenominator(value, math.Pow10(min(len(fixed), 3)))
	}
	numerator := math.Round(value * denominator)
	if numerator == denominator && countDigits(tokens[:start]) > 0 {
		whole, numerator = whole+1, 0
	}
	digits, part := fmt.Sprintf("%.0f", whole), ""
	if numerator != 0 {
		digits, part = strings.TrimLeft(digits, "0"), fmt.Sprintf("%.0f/%.0f", numerator, denominator)
	}
	return fillWhole(tokens[:start], digits, false) + part + fillWhole(tokens[end:], "", false)
}

func nearestDenominator(value, below float64) float64 {
	miss := func(denominator float64) float64 { return math.Abs(value - math.Round(value*denominator)/denominator) }
	best := 1.0
	for denominator := 2.0; denominator < below; denominator++ {
		if miss(denominator) < miss(best)-1e-12 {
			best = denominator
		}
	}
	return best
}
