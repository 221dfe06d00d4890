package system

import "testing"

// Wine cannot make most of these, so the rule is tested by itself. The tags are those of [MS-FSCC] section 2.1.2.1.
func TestOnlyNameSurrogatesAreLinks(t *testing.T) {
	const folder, reparsePoint = 0x10, 0x400
	for _, c := range []struct {
		what            string
		attributes, tag uint32
		want            bool
	}{
		{"a symbolic link", reparsePoint, 0xa000000c, true},
		{"a junction", folder | reparsePoint, 0xa0000003, true},
		{"a reparse point of no known kind", folder | reparsePoint, 0, true},
		{"a folder of OneDrive", folder | reparsePoint, 0x9000701a, false},
		{"a deduplicated file", reparsePoint, 0x80000013, false},
		{"a folder whose tag field is undefined", folder, 0xffffffff, false},
	} {
		if isWindowsLink(c.attributes, c.tag) != c.want {
			t.Errorf("%s: a link is %v", c.what, !c.want)
		}
	}
}
