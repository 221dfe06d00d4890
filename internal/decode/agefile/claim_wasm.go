//go:build freestanding

package agefile

// claim has nothing to do in the web reader, which has one thread and no atomic instructions.
type claim struct{}

func (*claim) take() bool { return true }
func (*claim) release()   {}
