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
