package exe_test

import (
	"bytes"
	"testing"

	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/variant"
)

func describedWith(t testing.TB, file []byte) []byte {
	t.Helper()
	stub, err := variant.Executable("windows/amd64", 0)
	if err != nil {
		t.Fatal(err)
	}
	icon, err := exe.ParseIcon(file)
	if err != nil {
		t.Fatalf("the icon does not parse: %v", err)
	}
	described, err := exe.Describe("windows/amd64", stub, "", icon)
	if err != nil {
		t.Fatal(err)
	}
	return described
}

func TestAnIconIsReadBack(t *testing.T) {
	program := describedWith(t, icoFile(bitmap(16), bitmap(48)))
	icon, err := exe.IconOf(bytes.NewReader(program))
	if err != nil || !bytes.Equal(describedWith(t, icon), program) {
		t.Errorf("the icon has changed: %v", err)
	}
	for _, other := range [][]byte{nil, []byte("MZ and text"), program[:len(program)-5000]} {
		if icon, err := exe.IconOf(bytes.NewReader(other)); icon != nil || err != nil {
			t.Errorf("%d bytes of no whole program have an icon of %d bytes, %v", len(other), len(icon), err)
		}
	}
}

func FuzzIconOf(f *testing.F) {
	f.Add(describedWith(f, icoFile(bitmap(16))))
	f.Fuzz(func(t *testing.T, program []byte) {
		if icon, _ := exe.IconOf(bytes.NewReader(program)); icon != nil {
			describedWith(t, icon)
		}
	})
}
