package container

// OpenFront opens a container that is known to run from 0 to end. It does without the trailer, which may not have come yet.
func OpenFront(src Source, end int64) (*Archive, error) {
	a := &Archive{Source: src, End: end}
	next, err := a.ReadHeader()
	if err == nil {
		err = a.ReadContents(next)
	}
	if err == nil && a.Content > a.End {
		err = damagedAt(next, "lists more than the archive holds")
	}
	if err != nil {
		return nil, err
	}
	return a, nil
}
