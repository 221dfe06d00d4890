package exe

import (
	"slices"
	"strings"
	"testing"
)

func TestNameWarnings(t *testing.T) {
	long := strings.Repeat("語", 100)
	names := []string{"A.txt", "CON", "CON/a", "CON/b", "a.txt", "caf\xe9", "cre\u0300me", "crème", "d/q?x=1", "d/" + long, "fine"}
	for target, want := range map[string][]string{
		"html":        nil,
		"linux/arm64": {`"d/` + long + `": Linux allows 255 bytes in a name`},
		"windows/amd64": {
			`"CON": Windows reserves the name for a device`,
			`"a.txt": Windows cannot tell it from "A.txt"`,
			`"caf\xe9": Windows needs a name in valid UTF-8`,
			`"d/q?x=1": Windows forbids control characters and <>:"\|?* in a name`,
		},
		"darwin/arm64": {
			`"a.txt": macOS cannot tell it from "A.txt"`,
			`"caf\xe9": macOS needs a name in valid UTF-8`,
			"\"crème\": macOS cannot tell it from \"cre\u0300me\"",
		},
	} {
		if got := NameWarnings(target, names); !slices.Equal(got, want) {
			t.Errorf("%s:\n got %q\nwant %q", target, got, want)
		}
	}
}
