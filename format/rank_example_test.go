package format_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
)

func ExampleArchive_Rank() {
	var packed bytes.Buffer
	_, err := builder.Pack(context.Background(), &packed, fstest.MapFS{
		"index.html": {Data: []byte(`<title>Contents</title><a href="knots.html">Knots</a>`)},
		"knots.html": {Data: []byte(`<title>Knots</title><h2 id="loops">Loops</h2><p>The bowline is a knot that never slips.`)},
	}, builder.Options{})
	if err != nil {
		log.Fatal(err)
	}
	archive, err := format.Open(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	if err != nil {
		log.Fatal(err)
	}

	ranking, err := archive.Rank(context.Background(), "bowlnie knots", 1)
	if err != nil {
		log.Fatal(err)
	}
	best := ranking.Results[0]
	fmt.Printf("%d documents for %q\n", ranking.Total, ranking.Corrected)
	fmt.Printf("%s#%s: %s\n", best.Name, best.Anchor, best.Snippet)
	// Output:
	// 2 documents for "bowline knots"
	// knots.html#loops: The bowline is a knot that never slips.
}
