package crossing

import (
	"slices"
	"strings"
)

// addScript packs a program that prints the style sheet beside it, and returns its name.
func (t *trial) addScript() string {
	name, text := "show", "#!/bin/sh\ncat \"$(dirname \"$0\")/style.css\"\n"
	if t.target == "windows/amd64" {
		name, text = "show.bat", "@type \"%~dp0style.css\"\r\n"
	}
	t.files[name], t.executable[name] = text, true
	return name
}

// expectScript starts an executable whose command is that script, where this machine can.
func (t *trial) expectScript(o output, args ...string) {
	t.Helper()
	if start := t.starter(o); start != nil && t.target != "windows/amd64" {
		t.expect("the command of "+o.name, t.run(start[0], slices.Concat(start[1:], args)...), t.files["style.css"])
	}
}

var _ = register(feature{
	name:    "app",
	options: []string{"--app"},
	add: func(t *trial) {
		script := t.addScript()
		t.packFlags = append(t.packFlags, "--app", script, "--command", "other="+script+" 'a b'", "--env", "KNOTS={app}")
	},
	check: func(t *trial, o output) {
		d := t.describe(o)
		t.expectIn("the app", strings.Join(d.App, " "), "show")
		t.expect("the other command", strings.Join(d.Commands["other"], ","), d.App[0]+",a b")
		t.expect("the variables", strings.Join(d.Env, ","), "KNOTS={app}")
		t.expectScript(o)
	},
})

var _ = register(feature{
	name:    "installer",
	options: []string{"--run"},
	add:     func(t *trial) { t.packFlags = append(t.packFlags, "--run", "./"+t.addScript()) },
	check: func(t *trial, o output) {
		t.expectIn("the command", t.describe(o).Run, "show")
		t.expectScript(o, slices.Concat(o.flags, []string{"--quiet", "--accept", "--overwrite"})...)
	},
})

var _ = register(feature{
	name:    "destination",
	options: []string{"--destination"},
	add:     func(t *trial) { t.packFlags = append(t.packFlags, "--destination", "installed") },
	check:   func(t *trial, o output) { t.expect("the destination", t.describe(o).Destination, "installed") },
})

var _ = register(feature{
	name:    "licence",
	options: []string{"--license"},
	add: func(t *trial) {
		t.write("licence", []byte("Tie at your own risk.\n"))
		t.packFlags = append(t.packFlags, "--license", "licence")
	},
	check: func(t *trial, o output) { t.expect("the licence", t.describe(o).License, "Tie at your own risk.\n") },
})
