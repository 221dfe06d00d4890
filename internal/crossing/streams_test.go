package crossing

import (
	"fmt"

	"github.com/sheaf/sheaf/internal/testkit/streamtest"
)

var _ = register(feature{
	name:     "streams of another encoder",
	records:  []string{"any-stream recipes"},
	excludes: []string{"app", "fast", "classic"},
	add: func(t *trial) {
		// Together they must save more than the largest extractor adds.
		text := t.random.UniqueWords(24_000)
		for i := range 30 {
			t.files[fmt.Sprintf("logs/other/%d.gz", i)] = string(streamtest.GzipByGo(append(t.random.Text(500), text...)))
		}
	},
})
