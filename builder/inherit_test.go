package builder_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func TestAWholeCloneForTheSameTargetIsTheSameFile(t *testing.T) {
	source := synthetic.New(1)
	text := source.UniqueWords(150_000)
	files := archivetest.Files{"old.txt": string(text), "new.txt": string(source.Edit(text, 2)), "noise": string(source.Noise(300_000))}
	image := slices.Concat(binary.LittleEndian.AppendUint32(nil, 40), make([]byte, 60))
	icon, _ := binary.Append([]byte{0, 0, 1, 0, 1, 0}, binary.LittleEndian, [4]uint32{0, 0, uint32(len(image)), 22})
	for _, options := range []builder.Options{
		{Target: builder.Bare, Recovery: 7.5},
		{Target: builder.HTML, Recovery: 3, Title: "Knots"},
		{Target: builder.WindowsAMD64, Recovery: 20, Title: "Knots", Icon: append(icon, image...), License: "Free"},
	} {
		packed := archivetest.Pack(t, files.FS(), options)
		clone := archivetest.Clone(t, packed, builder.CloneOptions{Target: options.Target})
		archivetest.Expect(t, archivetest.Open(t, clone), files)
		// The map of a site is made again, and so lies elsewhere.
		if options.Target == builder.HTML && len(clone) >= len(packed)*99/100 {
			continue
		}
		if !bytes.Equal(clone, packed) {
			t.Errorf("for %s, %d bytes became %d others", options.Target, len(packed), len(clone))
		}
	}
}

func TestAnAppWithAnEditedListHasANewKey(t *testing.T) {
	files := archivetest.Files{"list": strings.Join(synthetic.New(2).Words(3000), "\n") + "\n", "tool": "#!/bin/sh\n"}.FS()
	files["tool"].Mode = 0o755
	app := archivetest.Open(t, archivetest.Pack(t, files, builder.Options{App: "tool 'a b'"}))
	var edited bytes.Buffer
	if _, err := builder.EditList(t.Context(), &edited, app, builder.EditOptions{Name: "list", Add: []string{"quagga"}}); err != nil {
		t.Fatal(err)
	}
	before, after := (*archive.Archive)(app).Container(), (*archive.Archive)(archivetest.Open(t, edited.Bytes())).Container()
	if after.Key == before.Key || !slices.Equal(after.App, before.App) {
		t.Errorf("%q with the key %x became %q with %x", before.App, before.Key, after.App, after.Key)
	}
}

func TestACloneRefusesOptionsThatOnlyPackingHas(t *testing.T) {
	from := archivetest.Open(t, archivetest.Pack(t, archivetest.Files{"a": "text"}.FS(), builder.Options{}))
	_, err := builder.Clone(t.Context(), new(bytes.Buffer), from, builder.CloneOptions{Adjust: func(o *builder.Options) { o.Base = from }})
	if !errors.Is(err, builder.ErrOptions) {
		t.Errorf("got %v", err)
	}
}
