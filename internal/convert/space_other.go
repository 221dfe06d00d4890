//go:build !linux && !darwin && !freebsd && !windows

package convert

// volumeSpace knows neither the free bytes of a volume nor its size on this system.
func volumeSpace(string) (free, total uint64) { return 0, 0 }
