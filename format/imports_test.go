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

// The layer under extraction is written for three systems, and reading must compile on all the others too.
func TestReadingNeedsNoSystemLayerElsewhere(t *testing.T) {
	for target, links := range map[string]bool{"freebsd/amd64": false, "js/wasm": false, "windows/amd64": true} {
		system, arch, _ := strings.Cut(target, "/")
		list := exec.Command("go", "list", "-deps", ".")
		list.Env = append(list.Environ(), "GOOS="+system, "GOARCH="+arch)
		imports, err := list.Output()
		if err != nil || strings.Contains(string(imports), "extract/system") != links {
			t.Errorf("%s: linking the system layer should be %v (%v)", target, links, err)
		}
	}
}
