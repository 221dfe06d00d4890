package xlsx

import "testing"

func TestNumbersAreShownAsTheSheetFormatsThem(t *testing.T) {
	for _, c := range []struct {
		code  string
		value float64
		want  string
	}{
		{"General", 0.1 + 0.2, "0.3"}, {"", -12345678901, "-12345678901"}, {`General" kg"`, 2, "2 kg"}, {"@", 7, "7"},
		{"0.00", 2.675, "2.68"}, {"#,##0", -1234567.5, "-1,234,568"}, {"0.0%", 0.156, "15.6%"}, {"#.##", 0.5, ".5"}, {"00000", 42, "00042"},
		{`_("$"* #,##0.00_);_("$"* \(#,##0.00\);_("$"* "-"??_);_(@_)`, -5, "$ (5.00)"}, {`0;-0;"none"`, 0, "none"}, {";;;", 5, ""},
		{`#,##0.00\ [$€-407]`, 1000, "1,000.00 €"}, {`0.0,,"M"`, 2500000, "2.5M"}, {"0.00E+00", 0.00012345, "1.23E-04"},
		{"##0.0E+0", 12345, "12.3E+3"}, {"# ?/?", 1.75, "1 3/4"}, {"?/8", 0.5, "4/8"},
		{"[<=9999999]###-####;(###) ###-####", 2025550143, "(202) 555-0143"}, {"[Red]0", 3, "3"},
		{"yyyy-mm-dd hh:mm:ss", 45351.75, "2024-02-29 18:00:00"}, {"DD.MM.YY", 1, "01.01.00"}, {"[$-409]dddd, mmm d", 45351, "Thursday, Feb 29"},
		{"h:mm AM/PM", 0.5, "12:00 PM"}, {"[h]:mm", 1.5, "36:00"}, {"mm:ss.0", 61.5 / secondsADay, "01:01.5"}, {`yyyy"年"m"月"`, 45351, "2024年2月"},
	} {
		if got := parseFormat(c.code).number(c.value, false); got != c.want {
			t.Errorf("%v as %s is %q, want %q", c.value, c.code, got, c.want)
		}
	}
	if got := parseFormat("yyyy-mm-dd").number(0, true); got != "1904-01-01" {
		t.Errorf("day 0 of a Mac is %s", got)
	}
}

func FuzzFormat(f *testing.F) {
	f.Add(`[>1]#,##0.0#,%"a";# ??/??;0.0E+0;@`, 12.5)
	f.Add("[h]:mm:ss.00 AM/PM dddd mmmmm yy", 45351.75)
	f.Fuzz(func(t *testing.T, code string, value float64) {
		if shown := parseFormat(code).number(value, false); len(shown) > 1<<13 {
			t.Errorf("it comes to %d bytes", len(shown))
		}
	})
}
