package crossing

import (
	"bytes"
	"strings"
)

var _ = register(feature{
	name:    "passphrase",
	options: []string{"--encrypt"},
	add: func(t *trial) {
		t.write("pass", []byte("correct horse\n"))
		t.packFlags = append(t.packFlags, "--title", "Confidential", "--encrypt", "--passphrase-file", "pass")
		t.readFlags = append(t.readFlags, "--passphrase-file", "pass")
	},
	check: func(t *trial, o output) {
		if _, _, err := t.attempt(sheaf, "list", o.name, "--passphrase-file", "in/style.css"); err == nil {
			t.Errorf("%s opens with a wrong passphrase", o.name)
		}
		for _, secret := range []string{"Confidential", "C\x00o\x00n\x00f\x00i\x00d\x00", t.files["noise.bin"][:16]} {
			if bytes.Contains(t.read(o.name), []byte(secret)) {
				t.Errorf("%s shows %q", o.name, secret)
			}
		}
	},
})

var _ = register(feature{
	name:    "recovery",
	options: []string{"--recovery"},
	add:     func(t *trial) { t.packFlags = append(t.packFlags, "--recovery", "5") },
	check:   checkRepair,
})

const recoveryLeftOut = "the recovery data is left out"

func checkRepair(t *trial, o output) {
	t.Helper()
	if strings.Contains(o.warnings, recoveryLeftOut) {
		if !t.has("passphrase") || o.target != "none" {
			t.Errorf("for %s: %s", o.target, o.warnings)
		}
		return
	}
	intact, mended := t.read(o.name), t.fresh("mended")
	t.run(sheaf, "repair", t.withLostSector(o, int64(len(intact))).name, "--quiet", "-o", mended)
	if !bytes.Equal(t.read(mended), intact) {
		t.Errorf("%s for %s was repaired into other bytes", o.name, o.target)
	}
}
