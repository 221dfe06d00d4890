package builder_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/wrap/variant"
)

// The short file ends up inside a bundle, where its style list is not to be seen from outside.
func TestOnlyStyledTextGetsTheStubForIt(t *testing.T) {
	styled, err := variant.Executable(string(builder.LinuxAMD64), container.NeedStyles)
	if err != nil {
		t.Fatal(err)
	}
	const line = "a \x1b[1mbold\x1b[0m word\n"
	for _, text := range []string{strings.Repeat(line, 50), line + string(synthetic.New(1).Text(100_000)), "plain\n"} {
		files := archivetest.Files{"a.txt": text, "b.txt": strings.Repeat("other words\n", 50)}
		outputs := map[string][]byte{"pack": archivetest.Pack(t, files.FS(), builder.Options{Target: builder.LinuxAMD64, Level: builder.Fast})}
		for name, names := range map[string][]string{"whole clone": nil, "copied part": {"a.txt"}} {
			var clone bytes.Buffer
			options := builder.CloneOptions{Target: builder.LinuxAMD64, Names: names, Copy: true}
			if _, err := builder.Clone(t.Context(), &clone, archivetest.Open(t, outputs["pack"]), options); err != nil {
				t.Fatal(err)
			}
			outputs[name] = clone.Bytes()
		}
		for name, output := range outputs {
			if got := bytes.HasPrefix(output, styled); got != strings.Contains(text, line) {
				t.Errorf("%s of %.20q: has the stub for styles: %v", name, text, got)
			}
		}
	}
}
