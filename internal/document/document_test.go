package document

import "testing"

func TestTidyLeavesOnlyWordsAndLineEnds(t *testing.T) {
	const text, want = "  bow\u00adline\t\x1bknot \r\n\n\x00\nreef\fknot\u0085\ufffd", "bowline knot\nreef knot\n"
	if got := tidy(text); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
