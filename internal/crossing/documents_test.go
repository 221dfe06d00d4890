package crossing

import "github.com/sheaf/sheaf/internal/testkit/documenttest"

var _ = register(feature{
	name:    "office",
	options: []string{"--searchable"},
	add: func(t *trial) {
		for _, name := range []string{"a.docx", "a.xlsx", "a.odp", "a.csv", "a.eml"} {
			t.files["office/"+name] = documenttest.Folder()[name]
		}
		t.packFlags = append(t.packFlags, "--searchable")
	},
	check: func(t *trial, o output) {
		lines := t.on(o, "search", "marmot")
		t.expectIn("search in a sheet", lines, "office/a.xlsx:2:marmot")
		t.expectIn("search in the source of a table", lines, "office/a.csv:2:marmot,4")
		t.expectIn("ranked search in a message", t.on(o, "search", "--rank", "marmot"), "office/a.eml\tCafé")
	},
})
