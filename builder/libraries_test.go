//go:build unix

package builder_test

import (
	"bytes"
	"debug/elf"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/patch"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/elftest"
)

type object = elftest.Object

const (
	glibcLoader = "/lib64/ld-linux-x86-64.so.2"
	added       = ".sheaf-libraries/"
)

func executable(content []byte) *fstest.MapFile { return &fstest.MapFile{Mode: 0o755, Data: content} }

func symlink(target string) *fstest.MapFile {
	return &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte(target)}
}

var smallSystem = fstest.MapFS{
	"lib64/ld-linux-x86-64.so.2": symlink("/usr/lib/ld-2.99.so"),
	"usr/lib/ld-2.99.so":         executable(object{Name: "ld-linux-x86-64.so.2"}.Bytes()),
	"usr/lib/libc.so.6": executable(object{
		Name: "libc.so.6", Loader: glibcLoader, Needed: []string{"ld-linux-x86-64.so.2"}, Symbols: []string{"iconv_open", "GCONV_PATH", "LOCPATH"},
	}.Bytes()),
	"usr/lib/libgcc_s.so.1":          {Data: object{Name: "libgcc_s.so.1"}.Bytes()},
	"usr/lib/libnss_files.so.2":      {Data: object{Name: "libnss_files.so.2"}.Bytes()},
	"usr/lib/gconv/SJIS.so":          {Data: object{}.Bytes()},
	"usr/lib/locale/C.utf8/LC_CTYPE": {Data: []byte("\x00classes")},
	"etc/ld.so.conf":                 {Data: []byte("# comment\ninclude ld.so.conf.d/*.conf\ninclude /etc/ld.so.conf\n")},
	"etc/ld.so.conf.d/a.conf":        {Data: []byte("/opt/arm\n/opt/listed # why\n")},
	"opt/arm/liba.so.1":              {Data: object{Machine: elf.EM_AARCH64}.Bytes()},
	"opt/listed/liba.so.1":           {Data: object{Name: "liba.so.1", RunPath: "$ORIGIN/private", Needed: []string{"libdeep.so"}}.Bytes()},
	"opt/listed/private/libdeep.so":  {Data: object{Name: "libdeep.so"}.Bytes()},
	"opt/rpath/libchild.so":          {Data: object{Needed: []string{"libgrandchild.so"}}.Bytes()},
	"opt/rpath/libgrandchild.so":     {Data: object{Name: "inherited"}.Bytes()},
	"usr/lib/libgrandchild.so":       {Data: object{Name: "usual"}.Bytes()},
	"usr/lib/liba.so.1":              {Data: object{Name: "shadowed"}.Bytes()},
	"usr/lib/libown.so":              {Data: object{Name: "the system's"}.Bytes()},
	"usr/lib/libGL.so.1":             {Data: object{}.Bytes()},
	"usr/lib/libnamed.so":            {Data: object{Symbols: []string{"iconv_open"}}.Bytes()},
	"srv/libfixed.so":                {Data: object{}.Bytes()},
}

var smallApp = fstest.MapFS{
	"bin/tool": executable(object{
		Loader: glibcLoader, RPath: "/opt/rpath", Needed: []string{"liba.so.1", "libchild.so", "libown.so", "libc.so.6"},
		Versions: []string{"GLIBC_2.9", "GLIBC_2.34", "GLIBC_PRIVATE"},
	}.Bytes()),
	"lib/libown.so":     {Data: object{Name: "libown.so"}.Bytes()},
	"plugins/draw.so":   {Data: object{Needed: []string{"libGL.so.1", "libnowhere.so", "/srv/libfixed.so"}}.Bytes()},
	"plugins/alpine.so": {Data: object{Needed: []string{"libc.musl-x86_64.so.1"}}.Bytes()},
	"plugins/arm.so":    {Data: object{Machine: elf.EM_AARCH64, Needed: []string{"libarm.so"}}.Bytes()},
}

// withLibraries returns options that take them from a small system, and tell all that they have to say.
func withLibraries(t *testing.T, said *strings.Builder) builder.Options {
	root := t.TempDir()
	if err := os.CopyFS(root, smallSystem); err != nil {
		t.Fatal(err)
	}
	say := func(line string) { said.WriteString(line + "\n") }
	return builder.Options{App: "bin/tool", WithLibraries: true, Sysroot: root, Level: builder.Fast, Warn: say, Note: say}
}

func mentions(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

func TestLibrariesAreFoundAsTheLoaderWould(t *testing.T) {
	var said strings.Builder
	packed := archivetest.Pack(t, smallApp, withLibraries(t, &said))
	files := archivetest.Read(t, archivetest.Open(t, packed))
	want := archivetest.Files{added + "patches": files[added+"patches"]}
	for name, file := range smallApp {
		want[name] = string(file.Data)
	}
	for name, source := range map[string]string{
		"ld-linux-x86-64.so.2": "usr/lib/ld-2.99.so", "libc.so.6": "usr/lib/libc.so.6", "libgcc_s.so.1": "usr/lib/libgcc_s.so.1",
		"libnss_files.so.2": "usr/lib/libnss_files.so.2", "liba.so.1": "opt/listed/liba.so.1", "libdeep.so": "opt/listed/private/libdeep.so",
		"libchild.so": "opt/rpath/libchild.so", "libgrandchild.so": "opt/rpath/libgrandchild.so", "libfixed.so": "srv/libfixed.so",
		"locale/C.utf8/LC_CTYPE": "usr/lib/locale/C.utf8/LC_CTYPE",
	} {
		want[added+name] = string(smallSystem[source].Data)
	}
	archivetest.Expect(t, archivetest.Open(t, packed), want)
	mentions(t, said.String(), "licences", "opt/listed/liba.so.1", "cannot find libnowhere.so, so plugins/draw.so", "graphics driver to bring libGL.so.1")
	if strings.Contains(said.String(), "musl") || strings.Contains(said.String(), "libarm") {
		t.Errorf("a plugin for another system counts:\n%s", &said)
	}
	patches, err := patch.Parse([]byte(files[added+"patches"]))
	var patched []string
	for _, p := range patches {
		patched = append(patched, p.Name)
	}
	if err != nil || !slices.Equal(patched, []string{added + "liba.so.1", added + "libc.so.6", "bin/tool", "plugins/draw.so"}) {
		t.Errorf("%q are patched: %v", patched, err)
	}
	mentions(t, files[added+"patches"], "\x00$ORIGIN/../lib:$ORIGIN/../.sheaf-libraries\x00", "\x00libfixed.so\x00")
	if again := archivetest.Pack(t, smallApp, withLibraries(t, &said)); !bytes.Equal(again, packed) {
		t.Error("the same libraries in another place give other bytes")
	}
	if clone := archivetest.Clone(t, packed, builder.CloneOptions{}); !bytes.Equal(clone, packed) {
		t.Error("a whole clone differs")
	}
}

func TestNamedLibraryBringsWhatItUses(t *testing.T) {
	options := withLibraries(t, new(strings.Builder))
	options.Libraries = []string{"libnamed.so", "/usr/lib/libGL.so.1"}
	files := archivetest.Read(t, archivetest.Open(t, archivetest.Pack(t, smallApp, options)))
	for _, name := range []string{"libnamed.so", "libGL.so.1", "gconv/SJIS.so"} {
		if files[added+name] == "" {
			t.Errorf("%s is not added", name)
		}
	}
}

func TestLibrariesThatCannotBeAdded(t *testing.T) {
	for want, change := range map[string]func(*builder.Options){
		"cannot find the library libtypo": func(o *builder.Options) { o.Libraries = []string{"libtypo"} },
		"cannot find libdeep.so, which":   func(o *builder.Options) { _ = os.Remove(filepath.Join(o.Sysroot, "opt/listed/private/libdeep.so")) },
		"loader, " + glibcLoader:          func(o *builder.Options) { o.Sysroot += "/opt" },
		"the sysroot":                     func(o *builder.Options) { o.Sysroot += "/absent" },
		"only an app for Linux":           func(o *builder.Options) { o.Target = builder.DarwinARM64 },
		"only an app can":                 func(o *builder.Options) { o.App = "" },
		"only with --with-libraries":      func(o *builder.Options) { o.WithLibraries = false },
	} {
		options := withLibraries(t, new(strings.Builder))
		change(&options)
		if _, err := builder.Pack(t.Context(), io.Discard, smallApp, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func warningsOf(t *testing.T, fsys fs.FS, options builder.Options) (said string) {
	options.Warn = func(line string) { said += line + "\n" }
	archivetest.Pack(t, fsys, options)
	return said
}

func TestAppNamesWhatItExpectsOfTheHost(t *testing.T) {
	mentions(t, warningsOf(t, smallApp, builder.Options{App: "bin/tool"}),
		"to have glibc 2.34 or later, and /srv/libfixed.so, libGL.so.1, liba.so.1, libchild.so, libnowhere.so;")
	if said := warningsOf(t, fstest.MapFS{"static": executable(object{}.Bytes())}, builder.Options{App: "static"}); said != "" {
		t.Errorf("a static program draws %q", said)
	}
}

func TestAppNamesItsWaysOut(t *testing.T) {
	said := warningsOf(t, fstest.MapFS{
		"bin/python3": symlink("/usr/bin/python3"), "bin/python": symlink("python3"), "modules/shared": symlink("../../shared"),
		"bin/inner": symlink("../bin/host"),
		"bin/host":  executable([]byte("#!/usr/bin/python3\n")),
		"bin/built": executable([]byte("#!/build/env/bin/python -I\n")),
		"bin/long":  executable([]byte("#!/bin/sh\n'''exec' \"/my build/bin/python3\" \"$0\" \"$@\"\n")),
	}, builder.Options{App: "bin/host"})
	mentions(t, "\n"+said, "\nbin/python, bin/python3, modules/shared: a link that leads out", "\nbin/built, bin/long: the #! line")
}

func TestAppOptionsThatAreWrong(t *testing.T) {
	script := fstest.MapFS{"a": executable([]byte("#!/bin/sh\n"))}
	for _, options := range []builder.Options{
		{App: "a", Env: []string{"NAME"}}, {App: "a", Env: []string{"=x"}}, {App: "a", Env: []string{"A=1", "A=2"}}, {App: "a", Env: []string{"A=\x00"}},
		{App: "a", Env: []string{"SHEAF_APP_DIR=x"}}, {Env: []string{"A=1"}}, {Commands: []string{"a"}}, {Commands: []string{"b/c=a"}},
		{Commands: []string{"b="}}, {Commands: []string{"b=a"}, Run: "a"}, {App: "a", Destination: "x"}, {Target: builder.HTML, Destination: "x"},
	} {
		if _, err := builder.Pack(t.Context(), io.Discard, script, options); !errors.Is(err, builder.ErrOptions) {
			t.Errorf("%+v: %v", options, err)
		}
	}
}

func TestFrozenAppKeepsItsCommandsAndPatches(t *testing.T) {
	frozen, err := os.ReadFile("../testdata/records/app-libraries.sheaf")
	if err != nil {
		t.Fatal(err)
	}
	h := headerOf(t, frozen)
	if got := strings.Join(slices.Concat(h.Commands, h.Env, []string{h.Libraries}), "|"); got != "tool\x00bin/tool\x00{app}|A={old}|.sheaf-libraries" || !h.OnlyCommands {
		t.Errorf("its header has %q", got)
	}
	patches, err := patch.Parse([]byte(archivetest.Read(t, archivetest.Open(t, frozen))[added+"patches"]))
	if err != nil || patches.Find("bin/tool") == nil {
		t.Fatalf("its patches are %v: %v", patches, err)
	}
	if !slices.ContainsFunc(patches.Find("bin/tool").Writes, func(w patch.Write) bool {
		return w.InFolder && string(w.Bytes) == "/"+added+"ld-linux-x86-64.so.2"
	}) {
		t.Error("its program does not get the packed loader")
	}
}
