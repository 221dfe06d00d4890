package xlsx

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

const (
	secondsADay = 24 * 60 * 60
	// A date is a number of days. These are the first of 1970, that of 1904, and the last that a sheet can show.
	unixDay, day1904, lastDay = 25569, 1462, 2958465
	// Excel counts a 29 February 1900, so the days before this one are off by one.
	firstTrueDay = 61
)

func serialOf(t time.Time) float64 { return float64(t.UnixMilli())/1000/secondsADay + unixDay }

func (s *section) date(serial float64, is1904 bool) string {
	if serial < 0 || serial > lastDay {
		return general(serial)
	}
	unit := time.Second
	if s.index("0") >= 0 {
		unit = time.Millisecond
	}
	milliseconds := int64(math.Round(serial*secondsADay*float64(time.Second/unit))) * unit.Milliseconds()
	t := time.UnixMilli(milliseconds).UTC().AddDate(0, 0, -unixDay)
	if is1904 {
		t = t.AddDate(0, 0, day1904)
	} else if serial < firstTrueDay {
		t = t.AddDate(0, 0, 1)
	}
	out, decimals := "", t.Format(".000")[1:]
	for i, token := range s.tokens {
		switch code := token.code; {
		case code == "0" && decimals != "":
			out, decimals = out+decimals[:1], decimals[1:]
		case strings.HasPrefix(code, "["):
			out += fmt.Sprintf("%0*d", len(code)-2, milliseconds/map[byte]int64{'h': 3600_000, 'm': 60_000, 's': 1000}[code[1]])
		case code == "am/pm":
			out += t.Format("PM")
		case code == "a/p":
			out += t.Format("PM")[:1]
		case token.text == "" && code != "":
			out += s.datePart(i, t)
		default:
			out += token.text
		}
	}
	return strings.TrimSpace(out)
}

func (s *section) datePart(i int, t time.Time) string {
	code := s.tokens[i].code
	padded := func(n int) string { return fmt.Sprintf("%0*d", min(len(code), 2), n) }
	switch {
	case code[0] == 'h' && s.index("am/pm", "a/p") >= 0:
		return padded((t.Hour()+11)%12 + 1)
	case code[0] == 'h':
		return padded(t.Hour())
	case code[0] == 's':
		return padded(t.Second())
	case (code == "m" || code == "mm") && s.isMinutes(i):
		return padded(t.Minute())
	case code == "mmmmm":
		return t.Month().String()[:1]
	}
	layouts := map[byte][4]string{'y': {"06", "06", "2006", "2006"}, 'm': {"1", "01", "Jan", "January"}, 'd': {"2", "02", "Mon", "Monday"}}
	return t.Format(layouts[code[0]][min(len(code), 4)-1])
}

// isMinutes reports whether an "m" follows hours or goes before seconds. Else it is a month.
func (s *section) isMinutes(i int) bool {
	nearest := func(tokens []token) byte {
		for _, t := range tokens {
			if code := strings.TrimPrefix(t.code, "["); code != "" && strings.Contains("ymdhs", code[:1]) {
				return code[0]
			}
		}
		return 0
	}
	before := slices.Clone(s.tokens[:i])
	slices.Reverse(before)
	return nearest(before) == 'h' || nearest(s.tokens[i+1:]) == 's'
}
