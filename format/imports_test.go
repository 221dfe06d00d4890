package format_test

import (
	"os/exec"
	"strings"
	"testing"
)

func TestReadingLinksNoPDFium(t *testing.T) {
	for pkg, links := range map[string]bool{".": false, "../builder": true} {
		imports, err := exec.Command("go", "list", "-deps", pkg).Output()
		if err != nil || strings.Contains(string(imports), "pdfium") != links {
			t.Errorf("%s: linking PDFium should be %v (%v)", pkg, links, err)
		}
	}
}

func TestReadingLinksNoNetworkAndNoParserOfSites(t *testing.T) {
	imports, err := exec.Command("go", "list", "-deps", ".").Output()
	if err != nil {
		t.Fatal(err)
	}
	for pkg := range strings.FieldsSeq(string(imports)) {
		if pkg == "net" || strings.HasSuffix(pkg, "/internal/site") {
			t.Errorf("format imports %s", pkg)
		}
	}
}
