package patch_test

import (
	"reflect"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/patch"
)

var sample = patch.List{
	{Name: "a", Writes: []patch.Write{{Offset: 3, InFolder: true, Bytes: []byte("/ld")}, {Offset: 300, Bytes: []byte("xy")}}},
	{Name: "b", Writes: []patch.Write{{Offset: 1, Bytes: []byte("z")}}},
}

const spelled = "\x01a\x02" + "\x03\x01\x03/ld" + "\xac\x02\x00\x02xy" + "\x01b\x01" + "\x01\x00\x01z"

func TestList(t *testing.T) {
	if got := string(sample.Append(nil)); got != spelled {
		t.Errorf("the list is %q, want %q", got, spelled)
	}
	list, err := patch.Parse([]byte(spelled))
	if err != nil || !reflect.DeepEqual(list, sample) {
		t.Fatalf("it is read as %v, %v", list, err)
	}
	if list.Find("a").Size(10) != 302 || list.Find("b").Size(10) != 10 || list.Find("ab") != nil {
		t.Error("a file or its size is wrong")
	}
	if _, err := patch.Parse([]byte(spelled[:len(spelled)-1])); err == nil {
		t.Error("a list that is cut short was read")
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(spelled))
	f.Fuzz(func(t *testing.T, data []byte) {
		list, err := patch.Parse(data)
		if err != nil {
			return
		}
		if again, err := patch.Parse(list.Append(nil)); err != nil || !reflect.DeepEqual(list, again) {
			t.Errorf("%v comes back as %v, %v", list, again, err)
		}
	})
}
