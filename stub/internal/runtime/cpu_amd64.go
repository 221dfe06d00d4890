//go:build freestanding

package runtime

func hasSSE42() bool

// Until returns how many bytes of text come before the first b, which is all of them if there is none.
//
//go:noescape
func Until(text []byte, b byte) int
