package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/cli"
)

func TestEachCommandHasAPageWithAnExample(t *testing.T) {
	folder := t.TempDir()
	if err := write(folder); err != nil {
		t.Fatal(err)
	}
	for _, cmd := range cli.Root().Commands() {
		page, err := os.ReadFile(filepath.Join(folder, "sheaf-"+cmd.Name()+".1"))
		if _, example, _ := strings.Cut(string(page), ".SH EXAMPLE"); err != nil || !strings.Contains(example, "sheaf "+cmd.Name()) {
			t.Errorf("%s: %v\n%s", cmd.Name(), err, page)
		}
	}
}
