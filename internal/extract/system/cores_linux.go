//go:build freestanding

package system

// HasSecondCore reports whether another thread could run at the same time as this one.
func HasSecondCore() bool {
	var allowed [16]uint64 // a bit for each core. A machine with more fails the call.
	if call(sysGetAffinity, 0, 8*len(allowed), address(&allowed), 0) < 0 {
		return true
	}
	found := false
	for _, cores := range &allowed {
		for ; cores != 0; cores &= cores - 1 {
			if found {
				return true
			}
			found = true
		}
	}
	return false
}
