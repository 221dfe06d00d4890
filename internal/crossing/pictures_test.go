package crossing

import "fmt"

var _ = register(feature{
	name:     "photographs",
	records:  []string{"JPEG blob"},
	excludes: []string{"app", "fast"},
	add: func(t *trial) {
		// One picture is in a chunk of its own in any archive, and the others in bundles.
		for i, side := range []int{1100, 700, 600, 90} {
			t.files[fmt.Sprintf("photos/%d.jpg", i)] = string(t.random.JPEG(side, side))
		}
	},
})
