package builder_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

func appFiles() fstest.MapFS {
	return fstest.MapFS{"run": {Mode: 0o755, Data: []byte("#!/bin/sh\n")}, "data": {Mode: 0o644, Data: []byte("one")}}
}

func headerOf(t *testing.T, whole []byte) container.Header {
	t.Helper()
	a, err := container.Open(bytes.NewReader(whole), int64(len(whole)))
	if err != nil {
		t.Fatal(err)
	}
	return a.Header
}

func TestAppKeyFollowsAllButTimes(t *testing.T) {
	key := func(app string, change func(fstest.MapFS)) string {
		fsys := appFiles()
		change(fsys)
		return headerOf(t, archivetest.Pack(t, fsys, builder.Options{App: app})).Key
	}
	first := key("run", func(fstest.MapFS) {})
	if len(first) != container.KeySize || key("./run", func(f fstest.MapFS) { f["data"].ModTime = time.Unix(1e9, 0) }) != first {
		t.Errorf("the key %x does not last", first)
	}
	for what, other := range map[string]string{
		"an argument": key("run -v", func(fstest.MapFS) {}),
		"a byte":      key("run", func(f fstest.MapFS) { f["data"].Data = []byte("One") }),
		"a mode":      key("run", func(f fstest.MapFS) { f["data"].Mode = 0o755 }),
		"a name":      key("run", func(f fstest.MapFS) { f["date"] = f["data"]; delete(f, "data") }),
	} {
		if other == first {
			t.Errorf("%s does not change the key", what)
		}
	}
}

func TestCommandThatCannotStartIsNamed(t *testing.T) {
	for _, options := range []builder.Options{{App: "run", Run: "./run"}, {App: "run", License: "Be kind."}, {App: "run 'open"}} {
		if _, err := builder.Pack(t.Context(), io.Discard, appFiles(), options); !errors.Is(err, builder.ErrOptions) {
			t.Errorf("%+v gives %v", options, err)
		}
	}
	if _, err := builder.Pack(t.Context(), io.Discard, appFiles(), builder.Options{App: "data"}); err == nil || !strings.Contains(err.Error(), "data: ") {
		t.Errorf("an app of no program gives %v", err)
	}
	said := ""
	archivetest.Pack(t, appFiles(), builder.Options{Run: "./absent", Warn: func(s string) { said += s }})
	if !strings.Contains(said, "absent: ") {
		t.Errorf("an installer of no program gives %q", said)
	}
}

func TestClonesOfAnApp(t *testing.T) {
	app := archivetest.Pack(t, appFiles(), builder.Options{App: "run -v"})
	for _, c := range []struct {
		options builder.CloneOptions
		isApp   bool
		warning string
	}{
		{builder.CloneOptions{Target: builder.LinuxARM64}, true, ""},
		{builder.CloneOptions{Target: builder.WindowsAMD64}, true, "cannot start: run: "},
		{builder.CloneOptions{Names: []string{"run"}}, false, "what was left out"},
	} {
		said := ""
		c.options.Warn = func(s string) { said += s }
		h := headerOf(t, archivetest.Clone(t, app, c.options))
		if (h.Key == headerOf(t, app).Key) != c.isApp || (len(h.App) == 2) != c.isApp || (said == "") != (c.warning == "") || !strings.Contains(said, c.warning) {
			t.Errorf("%+v gives the app %q, and says %q", c.options, h.App, said)
		}
	}
}

func TestFrozenAppHasItsHeader(t *testing.T) {
	frozen, err := os.ReadFile("../testdata/records/app.sheaf")
	if err != nil {
		t.Fatal(err)
	}
	// The key has a definition in the format, so the same files must keep theirs.
	h, again := headerOf(t, frozen), headerOf(t, archivetest.Pack(t, appFiles(), builder.Options{App: "run {app}/data"}))
	if strings.Join(h.App, "|") != "run|{app}/data" || h.Key != again.Key {
		t.Errorf("the app is %q, with the key %x and now %x", h.App, h.Key, again.Key)
	}
}
