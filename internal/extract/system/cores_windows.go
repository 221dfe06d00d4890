//go:build freestanding

package system

// HasSecondCore takes it that another thread could run at the same time as this one.
func HasSecondCore() bool { return true }
