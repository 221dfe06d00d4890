package search

import (
	"strings"
	"testing"
)

func TestFormsOfAWordShareAStemAndItsRoot(t *testing.T) {
	owners := map[string]string{}
	for _, family := range []string{
		"index indexes indexed indexing", "query queries queried querying", "create creates created creating",
		"run runs running", "call calls called calling", "use uses used using", "note notes noted noting", "not", "us",
		"class classes", "cache caches cached", "match matches", "key keys", "add adds added adding", "status statuses",
		"string strings", "need needs needed", "plan plans planned", "plane planes",
	} {
		words := strings.Fields(family)
		want := string(stem([]byte(words[0])))
		if owners[want] != "" {
			t.Errorf("%q and %q share a stem", owners[want], family)
		}
		owners[want] = family
		for _, word := range words {
			if got := stem([]byte(word)); string(got) != want || !strings.HasPrefix(word, want[:rootLength(got)]) {
				t.Errorf("the stem of %q is %q, want %q", word, got, want)
			}
		}
	}
}
