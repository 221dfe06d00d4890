//go:build linux || darwin || freebsd

package convert

import "golang.org/x/sys/unix"

// volumeSpace returns the bytes that this user may still write to a folder's volume, and its size. Both are 0 if unknown.
func volumeSpace(folder string) (free, total uint64) {
	var volume unix.Statfs_t
	if unix.Statfs(folder, &volume) != nil {
		return 0, 0
	}
	block := uint64(volume.Bsize)
	return uint64(volume.Bavail) * block, volume.Blocks * block //nolint:unconvert // it is signed on FreeBSD
}
