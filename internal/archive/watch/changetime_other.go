//go:build !unix

package watch

// changeTime is not known here, so the size and the time of modification must do.
func changeTime(string) int64 { return 0 }
