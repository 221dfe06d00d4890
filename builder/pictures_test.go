package builder_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/documenttest"
	"github.com/sheaf/sheaf/internal/testkit/streamtest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func TestPicturesAreCodedWhereverTheyAre(t *testing.T) {
	source := synthetic.New(1)
	a, b := source.JPEG(640, 400), source.JPEG(500, 500)
	images := documenttest.Stream("/Filter/DCTDecode", string(a)) + documenttest.Stream("/Filter/DCTDecode", string(b))
	for name, files := range map[string]archivetest.Files{
		"alone":                {"a.jpg": string(a), "b.jpg": string(b)},
		"in a PDF":             {"a.pdf": "%PDF-1.4\n" + images},
		"in an opened PDF":     {"a.pdf": string(streamtest.PDFObjects(source.Text(50_000))) + images},
		"deflated, in a zip":   {"a.zip": string(streamtest.ZipMembers(a, b))},
		"beside one cut short": {"a.jpg": string(a), "b.jpg": string(b), "c.jpg": string(source.JPEG(64, 64)[:900])},
	} {
		t.Run(name, func(t *testing.T) {
			packed := archivetest.Pack(t, files.FS(), builder.Options{Target: builder.Bare, Level: builder.Best})
			archivetest.Expect(t, archivetest.Open(t, packed), files)
			plain := archivetest.Pack(t, files.FS(), builder.Options{Target: builder.Bare, Blobs: builder.Zstd})
			if saved := len(plain) - len(packed); saved < (len(a)+len(b))/10 || slices.Contains(recordTypes(t, plain), container.TypeJPEG) {
				t.Errorf("%d bytes, and %d with zstd alone", len(packed), len(plain))
			}
		})
	}
}

func TestPicturesMustPayForTheirDecoder(t *testing.T) {
	source, files := synthetic.New(2), archivetest.Files{}
	isCoded := func(options builder.Options) bool {
		// A clone that copies has the same records, with no extractor before them.
		copying := builder.CloneOptions{Target: builder.Bare, Copy: true}
		return slices.Contains(recordTypes(t, archivetest.Clone(t, archivetest.Pack(t, files.FS(), options), copying)), container.TypeJPEG)
	}
	for i := range 4 {
		files[fmt.Sprint(i, ".jpg")] = string(source.JPEG(200, 200))
	}
	if !isCoded(builder.Options{Target: builder.Bare}) || isCoded(builder.Options{Target: builder.HTML}) {
		t.Error("a few small pictures should be coded only where there is no extractor to grow")
	}
	if isCoded(builder.Options{Target: builder.Bare, Level: builder.Fast}) {
		t.Error("the fast level coded pictures")
	}
}
