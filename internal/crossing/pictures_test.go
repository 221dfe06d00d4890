package crossing

import "fmt"

var _ = register(feature{
	name:     "photographs",
	records:  []string{"JPEG blob"},
	excludes: []string{"app", "fast"},
	add: func(t *trial) {
		// Together they pay for their decoder. Some get a chunk of their own, and the others share bundles.
		for i, side := range []int{700, 650, 600, 500, 90} {
			t.files[fmt.Sprintf("photos/%d.jpg", i)] = string(t.random.JPEG(side, side))
		}
	},
})
