package builder_test

import (
	"bytes"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

func TestSeveralTargetsAreCodedOnce(t *testing.T) {
	files := archivetest.Files{"a.txt": strings.Repeat("some words\n", 100), "b.md": "# Title\n"}.FS()
	countCodings := func(targets ...builder.Target) (codings int) {
		var outputs []builder.Output
		for _, target := range targets {
			outputs = append(outputs, builder.Output{Target: target, Writer: new(bytes.Buffer)})
		}
		summaries, err := builder.PackAll(t.Context(), outputs, files, builder.Options{Progress: func(_, _ int64) { codings++ }})
		if err != nil {
			t.Fatal(err)
		}
		for i, out := range outputs {
			got := out.Writer.(*bytes.Buffer).Bytes()
			if !bytes.Equal(got, archivetest.Pack(t, files, builder.Options{Target: out.Target})) || summaries[i].Written != int64(len(got)) {
				t.Errorf("the output for %s differs from one that is packed alone", out.Target)
			}
		}
		return codings
	}
	if one, all := countCodings(builder.Bare), countCodings(builder.Bare, builder.LinuxARM64, builder.WindowsAMD64); one == 0 || all != one {
		t.Errorf("progress is reported %d times for three targets, and %d for one", all, one)
	}
	countCodings(builder.HTML, builder.LinuxAMD64)
}

func TestPlainModesHideTheUmask(t *testing.T) {
	under := func(umask fs.FileMode, plain bool) []byte {
		return archivetest.Pack(t, fstest.MapFS{
			"bin": {Mode: fs.ModeDir | 0o777&^umask}, "bin/run": {Mode: 0o777 &^ umask, Data: []byte("a")}, "text": {Mode: 0o666 &^ umask, Data: []byte("b")},
		}, builder.Options{PlainModes: plain})
	}
	usual := under(0o022, false)
	if !bytes.Equal(under(0o002, true), usual) || !bytes.Equal(under(0o077, true), usual) || bytes.Equal(under(0o002, false), usual) {
		t.Error("the umask counts with plain modes, or does not without them")
	}
}

func TestOnlyTextDrawsTheWarningOfItsCharset(t *testing.T) {
	text := strings.Repeat("a line of a long string, with \xa9\xda\xf7\xfa in it\n", 100)
	var said string
	archivetest.Pack(t, archivetest.Files{
		"module.pyc": "\xa7\r\r\n\x00\x00\x00\x00" + text, "book.zip": "PK\x03\x04\x14\x00\x00\x00" + text, "plain.txt": text,
	}.FS(), builder.Options{Warn: func(line string) { said += line }})
	if !strings.Contains(said, "the charset of plain.txt,") {
		t.Errorf("it says %q", said)
	}
}
