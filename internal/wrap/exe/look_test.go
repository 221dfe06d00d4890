package exe_test

import (
	"bytes"
	"debug/pe"
	"errors"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/variant"
)

func version(t testing.TB, text string) exe.Version {
	v, err := exe.ParseVersion(text)
	check(t, err)
	return v
}

func programWith(t testing.TB, look exe.Look) []byte {
	t.Helper()
	choose := variant.Executable
	if look.Window {
		choose = variant.Windowed
	}
	stub, err := choose("windows/amd64", 0)
	check(t, err)
	described, err := exe.Describe("windows/amd64", stub, look)
	check(t, err)
	return described
}

func lookOf(t testing.TB, program []byte) exe.Look {
	t.Helper()
	look, err := exe.LookOf(bytes.NewReader(program))
	check(t, err)
	return look
}

func expectLook(t *testing.T, program []byte, want exe.Look) {
	t.Helper()
	got := lookOf(t, program)
	if len(got.Icon) != len(want.Icon) {
		t.Errorf("the icon has %d bytes, want %d", len(got.Icon), len(want.Icon))
	}
	got.Icon, want.Icon = nil, nil
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func fullLook(t testing.TB) exe.Look {
	return exe.Look{
		Window: true, Icon: icoFile(bitmap(16), bitmap(48)), Description: "Knot editor", Product: "Knots 🚇", Publisher: "Rope & Co.", Copyright: "© Rope",
		FileVersion: version(t, "1.2.3.65535"), ProductVersion: version(t, "1.2-beta"), Rights: "requireAdministrator",
	}
}

func TestALookIsReadBack(t *testing.T) {
	program := programWith(t, fullLook(t))
	checkImage(t, program)
	expectLook(t, program, fullLook(t))
	if !bytes.Equal(programWith(t, lookOf(t, program)), program) {
		t.Error("the look has changed")
	}
	for _, other := range [][]byte{nil, []byte("MZ and text"), program[:len(program)-5000]} {
		if icon := lookOf(t, other).Icon; icon != nil {
			t.Errorf("%d bytes of no whole program have an icon of %d bytes", len(other), len(icon))
		}
	}
}

func TestAnAppLooksLikeItsProgram(t *testing.T) {
	want := fullLook(t)
	files := archivetest.Files{"bin/a.exe": string(programWith(t, want)), "b.bat": "@exit"}.FS()
	options := builder.Options{Target: builder.WindowsAMD64, Level: builder.Fast, App: "bin/a.exe"}
	app := archivetest.Pack(t, files, options)
	expectLook(t, app, want)
	expectLook(t, archivetest.Clone(t, app, builder.CloneOptions{Target: builder.WindowsAMD64}), want)
	other := builder.CloneOptions{Target: builder.WindowsAMD64, Adjust: func(o *builder.Options) { o.App = "b.bat" }}
	if look := lookOf(t, archivetest.Clone(t, app, other)); look.Window || look.Rights != "" {
		t.Errorf("another program starts as the first did: %v, %q", look.Window, look.Rights)
	}

	options.Title, options.Publisher, options.ProductVersion, options.Icon = "Mine", "Me", "4.5", icoFile(bitmap(32))
	want.Description, want.Product, want.Publisher, want.Icon = "Mine", "Mine", "Me", options.Icon
	want.FileVersion, want.ProductVersion = version(t, "4.5"), version(t, "4.5")
	expectLook(t, archivetest.Pack(t, files, options), want)
}

func TestOnlyAProgramWithAWindowLoadsItsLibraries(t *testing.T) {
	for _, gui := range []bool{false, true} {
		file, err := pe.NewFile(bytes.NewReader(archivetest.Pack(t, twoPages.FS(), builder.Options{Target: builder.WindowsAMD64, GUI: gui})))
		check(t, err)
		imports, err := file.ImportedSymbols()
		check(t, err)
		hasUser := slices.ContainsFunc(imports, func(name string) bool { return strings.HasSuffix(name, "user32.dll") })
		if isGUI := file.OptionalHeader.(*pe.OptionalHeader64).Subsystem == pe.IMAGE_SUBSYSTEM_WINDOWS_GUI; isGUI != gui || hasUser != gui {
			t.Errorf("with GUI %v, the subsystem says %v and the imports %v", gui, isGUI, hasUser)
		}
	}
}

func TestBadVersionsAreRefused(t *testing.T) {
	for _, text := range []string{"v1", "1.", "1..2", "1.2.3.4.5", "65536", "1.2beta", "-1"} {
		_, err := builder.Pack(t.Context(), io.Discard, twoPages.FS(), builder.Options{Target: builder.WindowsAMD64, ProductVersion: text})
		if !errors.Is(err, builder.ErrOptions) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestDamagedResourcesGiveASoundLook(t *testing.T) {
	look := fullLook(t)
	look.Icon = icoFile(bitmap(1))
	program, random := programWith(t, look), rand.New(rand.NewPCG(1, 2))
	file, err := pe.NewFile(bytes.NewReader(program))
	check(t, err)
	for range 1000 {
		damaged := bytes.Clone(program)
		resources := damaged[file.Section(".rsrc").Offset:]
		for range 10 {
			resources[random.IntN(len(resources))] = byte(random.Uint32() >> random.IntN(32))
		}
		expectSoundLook(t, damaged)
	}
}

// expectSoundLook holds that whatever is read of a program can be given to an app, and to its clone.
func expectSoundLook(t *testing.T, program []byte) {
	look := lookOf(t, program)
	version(t, look.ProductVersion.String())
	checkImage(t, programWith(t, look))
}

func FuzzLookOf(f *testing.F) {
	f.Add(programWith(f, fullLook(f)))
	f.Fuzz(expectSoundLook)
}
