package format_test

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

func TestFrozenRecipes(t *testing.T) {
	for name, want := range map[string]map[string]string{
		"stream-recipes.sheaf": {
			"book.zip":  "5793c4260f24e0b93927adcc7ec05e1ecee9723f1ab1254c31616cf86db9f8c6",
			"notes.gz":  "287c5b50eb1de382898c7627ad4508d171ae042723847fc7987ce8e9651f1b9d",
			"paper.pdf": "6cb27b1a4b4b4f3aa1c17bdd0059e2190b208c76da334f58fa05aa45724c1bc0",
		},
		"copy-recipes.sheaf": {
			"a.bin": "07f02d14858025bab672db363d221a1ddd523c8eefd37723ec43dea6479ed7c4",
			"a.txt": "07a379dccb9606d4b8235b831efbcd22f1382ce26dc47246f9f28e60b88082e7",
			"b.bin": "f2864c98c6b80132694aafdd3ba12026b264eb4b07250517cf784b36f93c8c6c",
			"b.txt": "76d5584215a47709083c0c805e466ddabca1af35150d55858c89e29c1b6ae827",
		},
		"update.sheaf": {
			"b.bin": "f2864c98c6b80132694aafdd3ba12026b264eb4b07250517cf784b36f93c8c6c",
			"b.txt": "95a43807af9d254acc6168e3278cfcac1d2a8d534d50af6ab7aaffe9b4bca106",
		},
	} {
		a := archivetest.Open(t, readFrozen(t, "../records/"+name))
		if err := a.SetBase(archivetest.Open(t, readFrozen(t, "../records/copy-recipes.sheaf"))); err != nil {
			t.Fatal(err)
		}
		got := map[string]string{}
		for file, content := range archivetest.Read(t, a) {
			got[file] = fmt.Sprintf("%x", sha256.Sum256([]byte(content)))
		}
		if !maps.Equal(got, want) {
			t.Errorf("%s holds %v", name, got)
		}
	}
}
