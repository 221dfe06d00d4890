package format_test

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

func TestFrozenPictures(t *testing.T) {
	want := map[string]string{
		"baseline.jpg":    "839c124bc5d28a42b815d23226d610a51fe30b32f5679b9212405b0c6b89204f",
		"blank.jpg":       "ccdb7a167458eb872dac321138f2e61e8f05f785deadbff7c48ec33c8dae29f2",
		"progressive.jpg": "3a37618f8fa321761a46bfce304f0e38e033e659fa6be296104369f4dae6dba4",
		"restarts.jpg":    "14d68fb6c5a1d8f17c6cf902a713497465cee5b078b57ced0bb2100e9f9c5df7",
		"trailing.jpg":    "aaa778edcbe0ae149b7a9d23c0fdf98f62465ed30968a4e13a6d05dd31204d65",
	}
	got := map[string]string{}
	for name, content := range archivetest.Read(t, archivetest.Open(t, readFrozen(t, "../records/jpeg.sheaf"))) {
		got[name] = fmt.Sprintf("%x", sha256.Sum256([]byte(content)))
	}
	if !maps.Equal(got, want) {
		t.Errorf("it holds %v", got)
	}
}
