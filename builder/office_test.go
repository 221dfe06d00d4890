package builder_test

import (
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/documenttest"
)

func TestOfficeFolderIsNamedOnceAndClonesKeepItsViews(t *testing.T) {
	files := archivetest.Files(documenttest.Folder())
	files["old.doc"], files["notes.doc"], files["torn.ipynb"] = strings.Repeat("\x00", 600), "plain text\n", "{"
	whole, warnings := packWarning(t, files.FS(), builder.Options{Target: builder.HTML})
	archivetest.Expect(t, archivetest.Open(t, whole), files)
	if lines := strings.Split(warnings, "\n"); len(lines) != 3 || !strings.HasPrefix(lines[0], "old.doc: cannot be searched") ||
		!strings.HasPrefix(lines[1], "torn.ipynb: is taken as plain text") {
		t.Errorf("the warnings are:\n%s", warnings)
	}
	part := archivetest.Clone(t, whole, builder.CloneOptions{
		Target: builder.HTML, Names: []string{"a.xlsx", "old.doc"}, Warn: func(warning string) { t.Error(warning) },
	})
	expectText(t, part, map[string]string{"a.xlsx:1": "Cover\nOars\n", "a.xlsx:2": "Budget\nmarmot\n"})
	about, pages := views(t, part, container.AboutViewPrefix), views(t, part, container.PagesViewPrefix)
	if string(container.About(about["a.xlsx:1"]).Label(2)) != "Budget" || len(container.About(about["old.doc:1"]).Problem()) == 0 ||
		len(pages) != 1 || !strings.Contains(pages["a.xlsx:1"], "<td>marmot") {
		t.Errorf("the clone has %q and %.80q", about, pages)
	}
}
