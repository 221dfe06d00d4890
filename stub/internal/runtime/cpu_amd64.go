//go:build freestanding

package runtime

func hasSSE42() bool
