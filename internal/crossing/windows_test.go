package crossing

import (
	"bytes"

	"github.com/sheaf/sheaf/internal/wrap/exe"
)

var _ = register(feature{
	name:    "window",
	options: []string{"--gui", "--publisher", "--product-version"},
	add: func(t *trial) {
		t.packFlags = append(t.packFlags, "--gui", "--publisher", "Rope & Co.", "--product-version", "1.2.3")
	},
	check: func(t *trial, o output) {
		look, err := exe.LookOf(bytes.NewReader(t.read(o.name)))
		t.must(err)
		has := look.Window && look.Publisher == "Rope & Co." && look.ProductVersion.String() == "1.2.3"
		if want := t.target == "windows/amd64" && o.target == t.target; has != want {
			t.Errorf("%s for %s has a window: %v, the publisher %q and the version %q", o.name, o.target, look.Window, look.Publisher, look.ProductVersion)
		}
	},
})
