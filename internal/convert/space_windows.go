package convert

import "golang.org/x/sys/windows"

// volumeSpace returns the bytes that this user may still write to a folder's volume, and its size. Both are 0 if unknown.
func volumeSpace(folder string) (free, total uint64) {
	name, err := windows.UTF16PtrFromString(folder)
	if err != nil || windows.GetDiskFreeSpaceEx(name, &free, &total, nil) != nil {
		return 0, 0
	}
	return free, total
}
