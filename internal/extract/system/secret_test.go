package system

import "testing"

func TestKeysEditASecret(t *testing.T) {
	for keys, want := range map[string]string{
		"a b\r": "a b", "a\nb": "a", "\x7fa京\x7fb\bc\r": "ac", "wrong\x15right\r": "right", "abc\x03d\r": "", "abc\x04": "", "no end": "",
	} {
		rest := keys
		got := readLine(func() (key string) {
			key, rest = rest[:min(1, len(rest))], rest[min(1, len(rest)):]
			return key
		})
		if string(got) != want {
			t.Errorf("%q gives %q", keys, got)
		}
	}
}
