//go:build freestanding

package system

import "unsafe"

// The token is read through ntdll, which every process has. advapi32 would load several more libraries at each start.

//go:cgo_import_dynamic system.compareStringOrdinal CompareStringOrdinal "kernel32.dll"
//go:cgo_import_dynamic system.getLongPathName GetLongPathNameW "kernel32.dll"
//go:cgo_import_dynamic system.openProcessToken NtOpenProcessToken "ntdll.dll"
//go:cgo_import_dynamic system.queryInformationToken NtQueryInformationToken "ntdll.dll"
var compareStringOrdinal, getLongPathName, openProcessToken, queryInformationToken uintptr

// privateFolder returns a security descriptor that admits only the system, administrators and the owner,
// D:P(A;OICI;FA;;;SY)(A;OICI;FA;;;BA)(A;OICI;FA;;;OW). The temporary folder of a service is open to all.
// What is made "as administrator" is owned by the administrators, so it admits the user only if they are named too.
func privateFolder(namesUser bool) *uint32 {
	const listAt, inherited, allAccess = 5, 0x300, 0x1f01ff
	words := []uint32{
		0x90040001, 0, 0, 0, 4 * listAt, // self-relative, with a protected list
		2, 3, // whose revision and count these are
		20<<16 | inherited, allAccess, 0x101, 5 << 24, 18,
		24<<16 | inherited, allAccess, 0x201, 5 << 24, 32, 544,
		20<<16 | inherited, allAccess, 0x101, 3 << 24, 4,
	}
	if user := userSID(); namesUser && user != nil {
		words = append(append(words, uint32(8+4*len(user))<<16|inherited, allAccess), user...)
		words[listAt+1]++
	}
	words[listAt] |= uint32(4*(len(words)-listAt)) << 16
	return &words[0]
}

// userSID returns nil if Windows does not tell.
func userSID() []uint32 {
	const thisProcess, query, tokenUser, longestSID = ^uintptr(0), 8, 1, 17
	var token File
	if call(openProcessToken, thisProcess, query, address(&token)) != 0 {
		return nil
	}
	var user struct { // TOKEN_USER, and room for what it points to
		sid *uint32
		_   uintptr
		_   [longestSID]uint32
	}
	var size uint32
	status := call(queryInformationToken, uintptr(token), tokenUser, address(&user), unsafe.Sizeof(user), address(&size))
	token.Close()
	if status != 0 {
		return nil
	}
	// Two words come before the numbers, and the second byte counts those.
	return append([]uint32(nil), unsafe.Slice(user.sid, 2+*user.sid>>8&0xff)...)
}

// isMine takes a folder for the user's if they can list it, and it lies in one of theirs.
func isMine(path string) bool {
	var name, own wide
	folder, cause := openSharing(name.set(longPath(path)), listFolder, shareAll, openExisting, alsoFolders)
	if cause == errorAccessDenied {
		return false
	} else if cause == 0 {
		folder.Close()
	}
	length := name.setInFull(fullPath(path))
	for _, variable := range [...]string{CacheVariable, "LOCALAPPDATA", "USERPROFILE"} {
		if value := Getenv(variable); IsAbsolute(value) {
			const ignoringCase, equal = 1, 2
			n := own.setInFull(fullPath(value + `\.`))
			if 0 < n && n <= length && (own[n-1] == '\\' || name[n] == '\\' || n == length) &&
				call(compareStringOrdinal, address(&name), n, address(&own), n, ignoringCase) == equal {
				return true
			}
		}
	}
	return false
}

// setInFull spells out short names such as LONGNA~1, which Windows puts in %TMP%. It returns the length.
//
//go:noinline
func (w *wide) setInFull(path string) (length uintptr) {
	var given wide
	length = uintptr(call(getLongPathName, given.set(path), address(w), uintptr(len(w))))
	if length == 0 || length >= uintptr(len(w)) {
		// It has to list each folder on the way, which the user may not be allowed to.
		w.set(path)
		length = 0
		for w[length] != 0 {
			length++
		}
	}
	return length
}
