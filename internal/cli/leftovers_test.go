package cli

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestLeftoversGoAndWorkInProgressStays(t *testing.T) {
	folder := t.TempDir()
	left, users := filepath.Join(folder, temporaryName()), filepath.Join(folder, ".sheaf-notes.tmp")
	for _, name := range []string{left, users} {
		if err := os.WriteFile(name, []byte("x"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	output := filepath.Join(folder, "out")
	err := replaceFile(output, 0o600, func(*os.File) error {
		if removed := removeLeftovers(folder); !slices.Equal(removed, []string{left}) {
			t.Errorf("removed %q, want only %q", removed, left)
		}
		return nil
	})
	if err != nil || !exists(output) || !exists(users) || exists(left) {
		t.Errorf("error %v; output %t, the user's file %t, the leftover %t", err, exists(output), exists(users), exists(left))
	}
}
