package command

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/container"
)

var contents = map[string]string{
	"ok.sh": "#!/bin/sh\n", "my tool": "echo\n", "plain.sh": "#!/bin/sh\n", "crlf.sh": "#!/bin/sh\r\n", "bom.sh": "\ufeff#!/bin/sh\n",
	"empty": "", "photo": "\xff\xd8\x00", "setup.bat": "echo\r\n", "bin/App.exe": "MZ" + strings.Repeat("\x00", 30), "a.msi": "\x00",
	"bin/arm": "\x7fELF" + strings.Repeat("\x00", 14) + "\xb7\x00", "bin/mac": "\xcf\xfa\xed\xfe\x0c\x00\x00\x01" + strings.Repeat("\x00", 12),
}

func filesFor(target string) Files {
	entries := container.Sorted{{Name: "bin", Kind: container.Folder}, {Name: "link", Kind: container.Link, Target: "bin/arm"}}
	for name := range contents {
		e := container.Entry{Name: name, Mode: 0o755}
		if name == "plain.sh" {
			e.Mode = 0o644
		}
		entries = append(entries, e)
	}
	slices.SortFunc(entries, func(a, b container.Entry) int { return strings.Compare(a.Name, b.Name) })
	return Files{target, entries, func(e *container.Entry) []byte { return []byte(contents[e.Name]) }}
}

func TestCheckLine(t *testing.T) {
	for target, lines := range map[string]map[string]string{
		"linux/amd64": {
			"./ok.sh --quick": "", "ok.sh": "", "my tool": "", "sh plain.sh": "", "make install": "", "/usr/bin/env ./absent": "",
			"cd bin && ./absent": "", "A=b/c ./ok.sh": "", "sh -c ./absent": "", "$HOME/absent": "", "./ok.sh # it's fine": "",
			"./absent": "absent: it is not among", "install.sh": "install.sh: it is not among", "./arm -v": "but bin/arm is",
			"./plain.sh": "chmod +x", "./crlf.sh": "CRLF", "bash crlf.sh": "CRLF", "sh absent": "not among", "./bom.sh": "byte order mark",
			"ok.sh --quick": "write ./ok.sh", "./bin": "a folder", "./empty": "empty", "./photo": "neither",
			"./link": "link: it is a program for linux/arm64", "bin/App.exe": "for windows", "bin/mac": "for darwin/arm64",
		},
		"linux/arm64":  {"./link": ""},
		"darwin/arm64": {"bin/mac": "", "bin/arm": "for linux/arm64"},
		"none":         {"bin/arm": "", "setup.bat": "", "./plain.sh": "chmod +x"},
		"windows/amd64": {
			`BIN\app /S`: "", "setup.bat": "", "msiexec /i a.msi": "", "a.msi": "", `C:\absent.exe`: "",
			"install.bat": "not among", `.\ok.sh`: "not a program or a batch file",
		},
	} {
		for line, want := range lines {
			if err := filesFor(target).CheckLine(line); (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%s, for %s: got %v, want %q", line, target, err, want)
			}
		}
	}
}

func TestAppWords(t *testing.T) {
	for _, c := range []struct{ target, line, want string }{
		{"linux/amd64", `./ok.sh {app}/a 'b "c' "d \" \e" f\ g ''`, `ok.sh|{app}/a|b "c|d " \e|f g|`},
		{"linux/amd64", "my tool", "my tool"},
		{"linux/amd64", "{app}/ok.sh a/../ok.sh", "ok.sh|a/../ok.sh"},
		{"linux/amd64", "/ok.sh", "/ok.sh"},
		{"windows/amd64", `bin\app.exe {app}\main.js "a b\"`, `bin/App.exe|{app}\main.js|a b\`},
	} {
		if words, err := filesFor(c.target).AppWords(c.line); strings.Join(words, "|") != c.want {
			t.Errorf("%s gives %q, %v", c.line, words, err)
		}
	}
	for _, line := range []string{" ", "ok.sh 'open"} {
		if words, err := filesFor("none").AppWords(line); err == nil {
			t.Errorf("%q gives %q", line, words)
		}
	}
}

// Any text comes back as one word when it is quoted, and no line upsets the checks.
func FuzzSplit(f *testing.F) {
	for _, seed := range []string{"", `a 'b' "c\"" \`, "sh\tx\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if words, err := split("'"+strings.ReplaceAll(text, "'", `'\''`)+"'", true); err != nil || !slices.Equal(words, []string{text}) {
			t.Errorf("%q comes back as %q, %v", text, words, err)
		}
		for _, files := range []Files{filesFor("linux/amd64"), filesFor("windows/amd64")} {
			_ = files.CheckLine(text)
			if words, err := files.AppWords(text); err == nil && files.CheckProgram(words[0]) == nil && !container.SafeName(words[0]) {
				t.Errorf("%q is accepted as the program %q", text, words[0])
			}
		}
	})
}
