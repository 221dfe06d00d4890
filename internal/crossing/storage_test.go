package crossing

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/testkit/documenttest"
	"github.com/sheaf/sheaf/internal/testkit/streamtest"
)

var _ = register(feature{
	name:     "near copies",
	records:  []string{"copy recipes"},
	excludes: []string{"app", "fast", "classic"},
	add: func(t *trial) {
		text, noise := t.random.UniqueWords(120_000), t.random.Noise(300_000)
		t.files["editions/1.txt"], t.files["editions/2.txt"] = string(text), string(t.random.Edit(text, 2))
		t.files["editions/1.bin"], t.files["editions/2.bin"] = string(noise), string(t.random.Edit(noise, 2))
	},
})

var _ = register(feature{
	name:     "opened streams",
	records:  []string{"stream recipes"},
	excludes: []string{"app", "fast", "classic"},
	add: func(t *trial) {
		// Each repeats the others, which only opening them shows.
		text := t.random.UniqueWords(20_000)
		for i := range 12 {
			t.files[fmt.Sprintf("logs/%d.gz", i)] = string(streamtest.Gzip(append(t.random.Text(2000), text...)))
		}
	},
})

var _ = register(feature{
	name:    "searchable",
	options: []string{"--searchable"},
	add: func(t *trial) {
		t.files["docs/a.pdf"] = string(documenttest.PDF("The first page", "A bowline on the second"))
		t.files["docs/b.epub"] = string(documenttest.EPUB("<p>One</p>", "<p>A sheepshank in a book</p>"))
		t.packFlags = append(t.packFlags, "--searchable")
	},
	check: func(t *trial, o output) {
		t.expectIn("search in a PDF", t.on(o, "search", "bowline"), "docs/a.pdf:2:")
		t.expectIn("search in a book", t.on(o, "search", "sheepshank"), "docs/b.epub:2:")
	},
})

var _ = register(feature{
	name:    "update",
	options: []string{"--base"},
	records: []string{"copy recipes"},
	add: func(t *trial) {
		t.beforePacking = append(t.beforePacking, func() {
			older := maps.Clone(t.files)
			older["notes/book.txt"] = string(t.random.Edit([]byte(older["notes/book.txt"]), 3))
			older["gone.txt"] = "No longer.\n"
			// What only the update has is coded as in any archive.
			maps.DeleteFunc(older, func(name, _ string) bool {
				return name == "list.txt" || strings.HasPrefix(name, "logs/") || strings.HasPrefix(name, "photos/")
			})
			t.writeTree("older", older)
			t.run(sheaf, "pack", "older", "--quiet", "-o", "base.sheaf")
		})
		t.packFlags, t.readFlags = append(t.packFlags, "--base", "base.sheaf"), append(t.readFlags, "--base", "base.sheaf")
	},
})

var _ = register(feature{
	name: "word list",
	add: func(t *trial) {
		t.files["list.txt"] = strings.Join(t.random.Words(6000), "\n") + "\n"
	},
	check: func(t *trial, o output) {
		want, words := maps.Clone(t.files), strings.SplitAfter(t.files["list.txt"], "\n")
		want["list.txt"] = strings.Join(slices.Concat(words[:100], words[101:]), "")
		edited := t.derive(o, "words", "--name", "list.txt", "--remove", strings.TrimSpace(words[100]))
		t.expectFiles(edited, want)
		if t.has("recovery") && !strings.Contains(o.warnings, recoveryLeftOut) {
			checkRepair(t, edited)
		}
	},
})

var _ = register(feature{
	name:     "fast",
	options:  []string{"--level fast"},
	excludes: []string{"best"},
	add:      func(t *trial) { t.packFlags = append(t.packFlags, "--level", "fast") },
})

var _ = register(feature{
	name:    "best",
	options: []string{"--level best"},
	add:     func(t *trial) { t.packFlags = append(t.packFlags, "--level", "best") },
})

var _ = register(feature{
	name:    "classic",
	options: []string{"--codec classic"},
	records: []string{"main dictionary"},
	add:     func(t *trial) { t.packFlags = append(t.packFlags, "--codec", "classic") },
})
