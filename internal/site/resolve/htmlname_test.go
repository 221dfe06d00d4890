package resolve_test

import (
	"testing"

	"github.com/sheaf/sheaf/internal/decode/search"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

func TestWhatIsShownAsAPageIsSearchedAsOne(t *testing.T) {
	for name, want := range map[string]bool{
		"a.html": true, "a.htm": true, "b/A.SHTML": true, "a.xhtml": true, "a.xht": true,
		"a.html?p=2": true, "a.shtml@p=2": true, "a.php?p=2.html": true, "what?/a@2x.html": true,
		"a.phtml": false, "shtml": false, "a.html.txt": false, "a.html?/b": false, "a.html@2x": false, "a.css?v=html": false,
	} {
		shown, searched := resolve.IsHTML(resolve.TypeByName(name)), search.IsHTML(name)
		if shown != want || searched != want {
			t.Errorf("%q: shown as a page %v, searched as one %v, want %v", name, shown, searched, want)
		}
	}
}
